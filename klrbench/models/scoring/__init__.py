"""How well a fitted model predicts, and how sure that is."""
