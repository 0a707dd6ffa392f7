"""The judgements of `lc doctor`: from what was seen of a robot to a finding with its fix."""
