"""What a check must say, in Python and in the browser alike."""

from math import e

# As version 1.1.0 stored it, which asked for no number of figures.
QUARTER = {
    "what": "Fraction",
    "value": 0.25,
    "tolerance": 0.005,
    "rule": "within 0.5% of its value",
    "mistakes": [[0.75, "That is the fraction admitted."]],
}
CAPACITY = {"what": "N", "value": 5001, "tolerance": 0, "rule": "a whole number", "mistakes": []}


def key(value):
    rule = "accurate to three significant figures"
    return QUARTER | {"value": value, "rule": rule, "figures": 3, "mistakes": [[7 / 12, "Slip."]]}


_RIGHT = ["0.25", "25%", "1/4", "0,25", " 25 % ", ".25", "2.5E-1", "0,5 / 2", "25,0%", "0.2512"]
_WRITTEN = {
    1 / e: ["1/e", "exp(-1)", "e^-1", "E^{−1}", "e**(-1)", "1/sqrt(e^2)", "e^-2 × e", "0.368"],
    1 / (e + 1): ["1/(e+1)", "1 - e/(1 + e)", "[e + 1]^-1", "0.269"],
    0.125: ["2^-3", "1/2/2/2", "-2^2 + 4.125", "2^3^2/4096", "3/4!", "ln(e)/8", "25/2%", "√4÷16"],
    0.085: ["8.5%", "1 - 91.5%", "17% * 50%", "8.5e-2"],
    2 * (e - 1): ["2(e - 1)", "2e - 2", "2 exp(1) - 2"],
    0.2004: ["0.2", "20%"],  # that is its value to three figures
}
_AS_PRINTED = {
    e**0.5 / 2: ["√e/2", "½√e", "½ e^½", "√(e)/2"],
    1 / e: ["e⁻¹", "0.368 ms", "0.368ms", "≈0.368", "≈ 0.368 minutes", "=1/e", "36.8 per cent"],
    0.75: ["¾", "3⁄4", "1½/2", "1 ½ - ¾", "3/2²", "~0.75"],
    2: ["log10(100)", "log₂(4)", "log_10(100)", "log(e²)", "2πe/(eπ)"],
}
READINGS = {
    "0.25": "",
    "2.5e-1": "",
    "nonsense": "",
    "1,234": "Read as 1.234.",
    "0.368 ms": "Read as 0.368.",
    "25%": "Read as 25% = 0.25.",
    "1/(2e-1)": "Read as 1/((2×10^-1)) = 5.",
    "1/(2e - 1)": "Read as 1/(2×e-1) = 0.2254.",
    "log10(100)": "Read as log10(100) = 2.",
    "log(100)": "Read as ln(100) = 4.60517.",
    "√e/2": "Read as sqrt(e)/2 = 0.824361.",
    "e^-1/2": "Read as e^(-1)/2 = 0.18394.",
    "1½": "Read as (1+1/2) = 1.5.",
}
_UNREADABLE = [
    *("2k", "5 million", "ms", "1 ms 2", "≈"),
    *("a quarter", "1/0", "0/0", "nan", "inf", "1e999", "0.2.5", "0x1", "²", "٤", "(1/4", "1/4)"),
    *("1/", "%", "1 1/4", "1/2e", "1/(1/0)", "ln(0)", "sqrt(-1)", "(-8)^0.5", "9^9^9", "0.5!"),
    *("999!", "alert(1)", "constructor", "__import__('os')", "0.25;", "(" * 5000, "<b>1</b>"),
]
CASES = [
    *((QUARTER, text, "Right.") for text in _RIGHT),
    *((key(value), text, "Right.") for value, texts in _WRITTEN.items() for text in texts),
    *((key(value), text, "Right.") for value, texts in _AS_PRINTED.items() for text in texts),
    *((QUARTER, text, "not a number") for text in _UNREADABLE),
    (QUARTER, " ", "No answer yet. It must be within 0.5%"),
    (QUARTER, "3/4", "Not yet. That is the fraction admitted."),
    (QUARTER, "25", "add the % sign"),
    (QUARTER, "0.2513", "Close"),
    *((QUARTER, text, "Not yet. Check") for text in ("0.4", "0.25%", "−0.25", "0", "1e-320")),
    # Two figures are too few, whether they fall inside the tolerance or outside it.
    (key(1 / (e + 1)), "0.27", "Close, but it must be accurate to three"),
    (key(1 / e), "37%", "Close, but it must be accurate to three"),
    (QUARTER | {"value": 1 / (e + 1)}, "0.27", "Right."),
    *((key(0.55), text, "Not yet. Slip.") for text in ("0.58", "58%", "0.583", "7/12")),
    *(
        (CAPACITY, text, "Right.")
        for text in ("5001", "5,001", "5 001", "5001.0", "5,001 packets", "5000 + 1")
    ),
    *((CAPACITY, text, "must be a whole number") for text in ("5001.2", "5.001")),
    (CAPACITY, "5000", "Not yet. Check your working."),
]
