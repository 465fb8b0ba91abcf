"""What the tests share: reference calculations, inputs and checks. It holds no test."""
