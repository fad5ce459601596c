"""A lecturer's private exercises, one of each kind."""

from course.checking import Choice, Function, Numbers, Option, Part, Slip, entry, mistakes


@entry(
    "kiosk",
    "A kiosk",
    given={"arrivals": 13, "services": 20},
    vary={"arrivals": [11, 13, 17, 19], "services": [26, 30, 32, 36, 40]},
)
def kiosk(arrivals, services):
    rho = arrivals / services
    return Numbers(
        statement=f"An M/M/1 kiosk gets {arrivals} customers an hour and can serve {services}.",
        parts={
            "rho": Part(rho, "the share of the time that it is busy", unit="fraction"),
            "L": Part(
                rho / (1 - rho),
                "the mean number present",
                follows="rho / (1 - rho)",
                mistakes=[mistakes.line_for_system(rho**2 / (1 - rho))],
            ),
        },
        hints=["Divide one rate by the other."],
        solution=r"The number present is geometric, with mean $\rho/(1-\rho)$.",
    )


@entry("pooling", "One line or two")
def pooling():
    return Choice(
        statement=r"Two clerks each run at $\rho = 0.8$. What does sharing a line do to the wait?",
        options=[
            Option("It falls", "Nobody waits while a clerk is idle.", right=True),
            Option("It stays the same", "The work is the same, but is a clerk ever idle?"),
            Option("It rises", "The line is longer, but it moves twice as fast."),
        ],
        hints=["Think of an idle clerk."],
        solution="Pooling removes idleness in the presence of work.",
    )


@entry("backlog", "The next wait")
def backlog():
    def next_wait(wait, service, gap):
        """The wait of the customer who comes `gap` after this one."""
        return max(0, wait + service - gap)

    cases = [(1.25, 2.5, 0.375), (0, 7.125, 3), (4, 4, 1.5), (0.5, 1, 9.75)]
    return Function(
        statement="Write one step of the recursion for the waits at a single server.",
        right=next_wait,
        cases=[{"wait": w, "service": s, "gap": g} for w, s, g in cases],
        slips=[Slip(lambda w, s, g: w + s - g, "a negative wait", "Can a wait be negative?")],
        hints=["What is left of the work when the next customer comes?"],
        solution="The work left is what the next customer waits for.",
    )
