// Converts one object of a BRL-CAD model to a file, and prints its volume.
#include <selvedge.h>
#include <stdio.h>

int main(int count, char **arguments) {
  if (count != 4) {
    fprintf(stderr, "usage: convert MODEL OBJECT OUTPUT\n");
    return 2;
  }
  SelvedgeHandle model = 0, shape = 0;
  SelvedgeItem item = {0, arguments[2], NULL};
  SelvedgeMeasures measures;
  bool failed = selvedge_model_open(arguments[1], &model) || selvedge_model_shape(model, item.name, &shape) ||
                selvedge_evaluate(shape, 0, &item.solid) || selvedge_measures(item.solid, &measures) ||
                selvedge_write_file(&item, 1, arguments[3], NULL, 0);
  if (failed) {
    fprintf(stderr, "error: %s\n", selvedge_message());
  } else {
    printf("%f mm3\n", measures.volume);
  }
  selvedge_free(item.solid);
  selvedge_free(shape);
  selvedge_free(model);
  return failed;
}
