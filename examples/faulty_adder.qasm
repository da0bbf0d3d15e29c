// adder.qasm with one slip: the top bit takes its carry from the wrong wire.
OPENQASM 2.0;
include "qelib1.inc";

gate majority c, b, a { cx a, b; cx a, c; ccx c, b, a; }
gate unmajority c, b, a { ccx c, b, a; cx a, c; cx c, b; }

qreg a[4];
qreg b[4];
qreg carry[1];

majority carry[0], b[0], a[0];
majority a[0], b[1], a[1];
majority a[1], b[2], a[2];
cx a[3], b[3];
cx a[1], b[3];
unmajority a[1], b[2], a[2];
unmajority a[0], b[1], a[1];
unmajority carry[0], b[0], a[0];
