"""The searches, integrals and sums that the methods share."""
