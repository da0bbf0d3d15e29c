// Shift and add: for each bit of a, a ripple-carry adder puts b onto the product.
OPENQASM 3.0;
include "stdgates.inc";

const int n = 32;
qubit[n] a;
qubit[n] b;
qubit[2 * n] product;
qubit carry;

gate up c, sum, bit { cx bit, sum; cx bit, c; ccx c, sum, bit; }
gate down on, c, sum, bit { ccx c, sum, bit; ccx on, c, sum; cx bit, sum; cx bit, c; }

for int row in [0:n - 1] {
    up carry, product[row], b[0];
    for int k in [1:n - 1] { up b[k - 1], product[row + k], b[k]; }
    ccx a[row], b[n - 1], product[row + n];
    for int k in [n - 1:-1:1] { down a[row], b[k - 1], product[row + k], b[k]; }
    down a[row], carry, product[row], b[0];
}
