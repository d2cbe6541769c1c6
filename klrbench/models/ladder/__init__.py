"""A ladder of rival logits, which shows how much a figure rests on the specification."""
