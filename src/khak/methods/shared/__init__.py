"""What several families of tests use."""
