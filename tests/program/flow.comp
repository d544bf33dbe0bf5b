#version 450
// Divergent control flow, calls, shared memory and atomics. spirv_test.c has the same sums in C.
layout(local_size_x_id = 0) in;
layout(constant_id = 1) const int ROUNDS = 1;
layout(std430, binding = 0) buffer Results { uint total; int values[]; };
shared int neighbours[gl_WorkGroupSize.x];

int first_divisor(int number, out int tries)
{
    tries = 0;
    for (int divisor = 2;; divisor++) {
        if (divisor == 3)
            continue;
        tries++;
        if (number % divisor == 0 || divisor > 6)
            return divisor;
    }
}

void main()
{
    int id = int(gl_LocalInvocationIndex), sum = 0, tries;
    int table[ROUNDS * 2];
    for (int i = 0; i < table.length(); i++)
        table[i] = i * id;
    switch (id % 5) {
    case 0: sum += 1;
    default: sum += 10;
    case 2: sum += 100; break;
    case 3: if (id > 10) break; sum += 1000;
    }
    do {
        sum += table[id % table.length()];
    } while (sum < 50 && id % 2 == 1 && table[id % table.length()] > 0);
    sum += first_divisor(id, tries) * tries + int(dvec2(id, 0.5lf).x * 2.0lf);
    neighbours[id] = sum;
    barrier();
    values[id] = neighbours[(id + 1) % values.length()];
    atomicAdd(total, 1u);
}
