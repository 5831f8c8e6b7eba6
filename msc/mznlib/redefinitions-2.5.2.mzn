predicate croque_matrix_element(
  var int: row, var int: column, array [int] of var int: items, int: width, int: first_row, int: first_column, var int: y
);

predicate array_var_int_element2d_nonshifted(var int: idx1, var int: idx2, array [int, int] of var int: xs, var int: y) =
  croque_matrix_element(idx1, idx2, array1d(xs), card(index_set_2of2(xs)), min(index_set_1of2(xs)), min(index_set_2of2(xs)), y);

predicate croque_matrix_element(
  var int: row, var int: column, array [int] of var bool: items, int: width, int: first_row, int: first_column, var bool: y
);

predicate array_var_bool_element2d_nonshifted(var int: idx1, var int: idx2, array [int, int] of var bool: xs, var bool: y) =
  croque_matrix_element(idx1, idx2, array1d(xs), card(index_set_2of2(xs)), min(index_set_1of2(xs)), min(index_set_2of2(xs)), y);

% The place of a cell in the matrix, read row by row from 1.
function var int: croque_cell(var int: row, var int: column, set of int: rows, set of int: columns) =
  (row - min(rows)) * card(columns) + column - min(columns) + 1;

predicate array_var_float_element2d_nonshifted(
  var int: idx1, var int: idx2, array [int, int] of var float: xs, var float: y
) = array_var_float_element(croque_cell(idx1, idx2, index_set_1of2(xs), index_set_2of2(xs)), array1d(xs), y);

predicate array_var_set_element2d_nonshifted(
  var int: idx1, var int: idx2, array [int, int] of var set of int: xs, var set of int: y
) = array_var_set_element(croque_cell(idx1, idx2, index_set_1of2(xs), index_set_2of2(xs)), array1d(xs), y);
