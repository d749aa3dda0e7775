"""What DGPs, estimators, bootstraps, inferences and metrics have in common: checked, named settings."""
