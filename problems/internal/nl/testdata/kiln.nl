g3 1 1 0	# maximise 1 + u*w + 2*y, with u = x + 3*y and w = u^2
 3 3 1 1 1	# variables, rows, objectives, ranges, equalities
 2 1
 0 0
 2 2 2
 0 0 1 1
 0 0 0 0 0
 6 2
 0 0
 2 0 0 0 0
S0 1 priority
1 7
S5 1 weight
2 0.25
V3 2 0
0 1
1 3
n0
V4 0 0
o5
v3
s2
C0	# w - min(x, y, 70000)
o1
v4
o11
3
v0
v1
l70000
C1	# x > 0 ? log(x) : -y
o35
o29
v0
n0
o43
v0
o16
v1
C2
n0
O0 1
o0
n1
o2
v3
v4
d1
0 0.5
x2
0 -1
1 1.5
r
0 1 20
1 4
4 2.5
b
3
2 0.5
4 2
k2
3
5
J0 2
0 0
1 0
J1 2
0 0
1 0
J2 2
0 0.5
2 -1.25
G0 2
0 0
1 2
