# A spin: x is −1 or +1, each with weight 1.
factor spin
values = -1, 1
