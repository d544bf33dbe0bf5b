kiln_sources += files('arbprog.c', 'bindings.c', 'instructions.c', 'lexer.c', 'operations.c', 'registers.c')
