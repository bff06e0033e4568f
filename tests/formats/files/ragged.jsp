# One job a line, of differing lengths. The least makespan is 9.
3 3
0 3 1 2
1 4
2 2 0 1 1 3 2 0
