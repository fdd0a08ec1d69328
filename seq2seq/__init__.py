"""An LSTM with attention and coverage that writes LaTeX from the frozen symbol CNN's features."""
