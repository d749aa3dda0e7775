"""A user's own series: reading it, analysing it, and calibrating intervals for it."""
