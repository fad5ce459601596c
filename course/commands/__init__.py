"""One module a command, with ``add_arguments(parser)`` and ``run(arguments) -> exit status``.

A command that passes options on to JupyterLab also has ``parse(parser, words)``.
"""
