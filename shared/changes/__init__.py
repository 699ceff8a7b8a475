"""Changes to a day that is being driven: what they may say, and what they do to a plan."""
