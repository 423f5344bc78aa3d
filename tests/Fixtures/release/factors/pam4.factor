# A symbol of 4-level pulse-amplitude modulation. Each level has weight 1.
factor pam4
values = -3, -1, 1, 3
