An MCNP deck: a lead cask with four source capsules and a conical beam port
c Cells
1  1 -11.35  -1 2 #4 #5            imp:p=1  $ the body
2  0         -2 fill=1             imp:p=1  $ the cavity
4  0         -4 -1 2               imp:p=1  $ the port
5  2 -7.9    -5                    imp:p=1  $ a ring, half sunk into the lid
6  0         1 5 -9                imp:p=1
9  0         9                     imp:p=0
10 3 -2.7    -10 lat=1 u=1 fill=-1:0 -1:0 0:0 2 3r  imp:p=1
20 4 -8.9    -20 u=2               imp:p=1
21 3 -2.7    20 u=2                imp:p=1

c Surfaces, in centimetres
1  rcc 0 0 -8  0 0 16  9
2  rpp -3 3 -3 3 -4 4
4  kx 0 0.04 1
5  tz 0 0 8  5 0.8 0.8
9  so 20
10 rpp 0 3 0 3 0 0
20 rcc 1.5 1.5 -3  0 0 6  0.8

c Data
m1 82000 1
m2 26000 1
m3 13027 1
m4 27059 1
mode p
