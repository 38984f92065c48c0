"""The verifier and the certificate checker. They import only the numbers and the data model."""
