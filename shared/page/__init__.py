"""The web page's files and data, which the API serves and `plan.html` embeds."""
