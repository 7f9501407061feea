"""From the steps of a model to a recurrence for its counts. One module for each method."""
