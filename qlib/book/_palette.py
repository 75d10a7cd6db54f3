"""The book's colours, for the figures, the widgets' stylesheet and the slides alike."""

COLOURS = {
    "blue": "#0072B2",
    "orange": "#C44E00",
    "green": "#007A5A",
    "purple": "#8E4585",
    "charcoal": "#333333",
}
