"""A font for readers who have none made for maths, without which brackets and sums do not grow.

It is made from the DejaVu Serif that comes with matplotlib. That has the pieces for tall brackets,
but its table of distances is nearly blank, so that subscripts would sit on the line.
"""

from functools import cache
from io import BytesIO
from pathlib import Path

import matplotlib
from fontTools.ttLib import TTFont

_DISTANCES = {  # in ems
    "SubscriptShiftDown": 0.22,
    "SubscriptTopMax": 0.38,
    "SubscriptBaselineDropMin": 0.1,
    "SuperscriptShiftUp": 0.38,
    "SuperscriptShiftUpCramped": 0.32,
    "SuperscriptBottomMin": 0.12,
    "SuperscriptBaselineDropMax": 0.36,
    "SubSuperscriptGapMin": 0.16,
    "UpperLimitGapMin": 0.14,
    "LowerLimitGapMin": 0.14,
    "LowerLimitBaselineDropMin": 0.6,
    "FractionNumeratorShiftUp": 0.48,
    "FractionNumeratorDisplayStyleShiftUp": 0.72,
    "FractionNumeratorGapMin": 0.08,
    "FractionDenominatorShiftDown": 0.38,
    "FractionDenominatorDisplayStyleShiftDown": 0.7,
    "FractionDenominatorGapMin": 0.08,
    "RadicalVerticalGap": 0.1,
    "RadicalDisplayStyleVerticalGap": 0.16,
}


@cache
def files() -> dict[str, bytes]:
    """The font and its licence, by their names in the site."""
    folder = Path(matplotlib.get_data_path(), "fonts", "ttf")
    source, licence = folder / "DejaVuSerif.ttf", folder / "LICENSE_DEJAVU"
    if not (source.exists() and licence.exists()):  # some Linux distributions take them out
        return {}
    font = TTFont(source, recalcTimestamp=False, recalcBBoxes=False)
    constants = font["MATH"].table.MathConstants
    constants.ScriptPercentScaleDown, constants.ScriptScriptPercentScaleDown = 72, 58
    for name, ems in _DISTANCES.items():
        getattr(constants, name).Value = round(ems * font["head"].unitsPerEm)
    for record in font["name"].names:
        if record.nameID in (1, 3, 4, 6, 16):  # an altered font takes another name
            record.string = "CourseMaths"
    font.flavor = "woff"
    font.save(buffer := BytesIO())
    return {"fonts/maths.woff": buffer.getvalue(), "fonts/LICENSE.txt": licence.read_bytes()}
