NAME          blend
ROWS
 N  cost
 G  protein
 E  weight
COLUMNS
    oats      cost      10             protein   1
    oats      weight    1
    soy       cost      40             protein   4
    soy       weight    1
RHS
    rhs       protein   190            weight    100
ENDATA
