"""The industry's formats for orders and executions, each read into the same messages."""
