/* Prints what the AMPL Solver Library reads from STUB.sol: code, values, duals, message. */
#include "asl.h"

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  ASL *asl = ASL_alloc(ASL_read_fg);
  fg_read(jac0dim(argv[1], (fint)strlen(argv[1])), 0);
  real *x = 0, *y = 0;
  char *message = read_soln(&x, &y);
  if (!message) return 1;
  printf("code %d\nvalues", solve_result_num);
  for (int j = 0; x && j < n_var; j++) printf(" %.3f", x[j]);
  printf("\nduals");
  for (int i = 0; y && i < n_con; i++) printf(" %.3f", y[i]);
  printf("\n%s", message);
  return 0;
}
