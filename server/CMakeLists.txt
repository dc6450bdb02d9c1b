# The service.
