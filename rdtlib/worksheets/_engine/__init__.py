"""What every worksheet is built from: parameters, inputs, questions, answers and saved plans."""
