// Sums are grouped by index alone, so that alignment cannot change them.
//
// Routines that treat each entry alike do align their loop. They work out the
// first and last four entries beforehand and store them afterwards; entries that
// the loop also covers get the same value twice.

// The four words that start 8·n bytes before the middle select the first n lanes.
DATA lanes<>+0(SB)/8, $-1
DATA lanes<>+8(SB)/8, $-1
DATA lanes<>+16(SB)/8, $-1
DATA lanes<>+24(SB)/8, $-1
GLOBL lanes<>(SB), RODATA|NOPTR, $64

// TAIL_MASK selects the first CX lanes in Y15.
#define TAIL_MASK \
	LEAQ    lanes<>+32(SB), BX; \
	NEGQ    CX;                 \
	VMOVUPD (BX)(CX*8), Y15

// FIRST_ALIGNED sets AX to the index, from 1 to 4, at which p is next aligned.
#define FIRST_ALIGNED(p) \
	MOVQ p, AX;  \
	NOTQ AX;     \
	SHRQ $3, AX; \
	ANDQ $3, AX; \
	INCQ AX
