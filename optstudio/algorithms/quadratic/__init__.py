"""The dense QP solver that SQP, projections and the bundle methods share."""
