"""Making candidates, and pricing them alone and in pairs."""
