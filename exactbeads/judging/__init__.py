"""What there is to say about another solver's output beyond yes or no. The yes or no is always the checker's."""
