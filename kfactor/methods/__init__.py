"""The declaration of each method, and the methods that combine others."""
