"""From shops and schedules to bytes."""
