"""What is true: walk models and their exact counts. Knows nothing of claims."""
