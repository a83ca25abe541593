"""The ServiceOrder: once completed, it is what starts, changes or ends service."""
