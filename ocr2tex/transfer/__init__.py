"""The seq2seq mode: hands the frozen CNN's view of a line to the decoder, and reads its tokens."""
