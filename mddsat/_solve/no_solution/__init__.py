"""What `mddsat solve` does for a model without a solution: say why, and what to give up."""
