"""Speed, memory and cost figures, each beside a peer or a baseline."""
