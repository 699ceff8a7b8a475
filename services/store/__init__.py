"""Where jobs and plans are kept, and the merger that guards them."""
