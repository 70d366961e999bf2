//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// A tile of C, six rows high, stays in registers while A·B is taken from it. Each
// entry sees the same chain of fused operations whatever the tile's width.
// Missing rows repeat A's last one, and are neither loaded nor stored.

#define NEXT_ROW(i, previous, row) \
	LEAQ    (previous)(DX*8), row;  \
	CMPQ    tileShape_rows(BX), $i; \
	CMOVQLE previous, row

// ROWS_OF_A takes A in R8 and the shape in BX.
#define ROWS_OF_A \
	MOVQ tileShape_aRowStep(BX), DX; \
	NEXT_ROW(1, R8, R9);             \
	NEXT_ROW(2, R9, R10);            \
	NEXT_ROW(3, R10, R11);           \
	NEXT_ROW(4, R11, R12);           \
	NEXT_ROW(5, R12, R13)

// ROWS_OF_C starts a walk down the rows of C, which is in DI.
#define ROWS_OF_C \
	MOVQ tileShape_cStep(BX), DX; \
	MOVQ tileShape_rows(BX), CX;  \
	MOVQ DI, AX

#define DOWN(done) \
	DECQ CX;   \
	JEQ  done; \
	LEAQ (AX)(DX*8), AX

#define START_DEPTH \
	MOVQ tileShape_depth(BX), CX; \
	MOVQ tileShape_bStep(BX), DX; \
	XORQ AX, AX

#define DEEPER(loop) \
	LEAQ (SI)(DX*8), SI;                \
	ADDQ tileShape_aColumnStep(BX), AX; \
	DECQ CX;                            \
	JNE  loop

#define LOAD8(p, c0, c1) \
	VMOVUPD (p), c0; \
	VMOVUPD 32(p), c1

#define STORE8(c0, c1) \
	VMOVUPD c0, (AX); \
	VMOVUPD c1, 32(AX)

#define SUBTRACT8(row, c0, c1) \
	VBROADCASTSD (row)(AX*8), Y14; \
	VFNMADD231PD Y12, Y14, c0;     \
	VFNMADD231PD Y13, Y14, c1

// func subtractTile8(c, a, b *float64, s *tileShape)
TEXT ·subtractTile8(SB), NOSPLIT, $0-32
	MOVQ c+0(FP), DI
	MOVQ a+8(FP), R8
	MOVQ b+16(FP), SI
	MOVQ s+24(FP), BX
	ROWS_OF_A
	ROWS_OF_C
	LOAD8(AX, Y0, Y1); DOWN(loaded)
	LOAD8(AX, Y2, Y3); DOWN(loaded)
	LOAD8(AX, Y4, Y5); DOWN(loaded)
	LOAD8(AX, Y6, Y7); DOWN(loaded)
	LOAD8(AX, Y8, Y9); DOWN(loaded)
	LOAD8(AX, Y10, Y11)

loaded:
	START_DEPTH
	PCALIGN $32

loop:
	LOAD8(SI, Y12, Y13)
	SUBTRACT8(R8, Y0, Y1)
	SUBTRACT8(R9, Y2, Y3)
	SUBTRACT8(R10, Y4, Y5)
	SUBTRACT8(R11, Y6, Y7)
	SUBTRACT8(R12, Y8, Y9)
	SUBTRACT8(R13, Y10, Y11)
	DEEPER(loop)

	ROWS_OF_C
	STORE8(Y0, Y1); DOWN(stored)
	STORE8(Y2, Y3); DOWN(stored)
	STORE8(Y4, Y5); DOWN(stored)
	STORE8(Y6, Y7); DOWN(stored)
	STORE8(Y8, Y9); DOWN(stored)
	STORE8(Y10, Y11)

stored:
	VZEROUPPER
	RET

#define LOAD32(p, c0, c1, c2, c3) \
	VMOVUPD (p), c0;    \
	VMOVUPD 64(p), c1;  \
	VMOVUPD 128(p), c2; \
	VMOVUPD 192(p), c3

#define STORE32(c0, c1, c2, c3) \
	VMOVUPD c0, (AX);    \
	VMOVUPD c1, 64(AX);  \
	VMOVUPD c2, 128(AX); \
	VMOVUPD c3, 192(AX)

#define SUBTRACT32(row, c0, c1, c2, c3) \
	VBROADCASTSD (row)(AX*8), Z28; \
	VFNMADD231PD Z24, Z28, c0;     \
	VFNMADD231PD Z25, Z28, c1;     \
	VFNMADD231PD Z26, Z28, c2;     \
	VFNMADD231PD Z27, Z28, c3

// func subtractTile32(c, a, b *float64, s *tileShape)
TEXT ·subtractTile32(SB), NOSPLIT, $0-32
	MOVQ c+0(FP), DI
	MOVQ a+8(FP), R8
	MOVQ b+16(FP), SI
	MOVQ s+24(FP), BX
	ROWS_OF_A
	ROWS_OF_C
	LOAD32(AX, Z0, Z1, Z2, Z3); DOWN(loaded)
	LOAD32(AX, Z4, Z5, Z6, Z7); DOWN(loaded)
	LOAD32(AX, Z8, Z9, Z10, Z11); DOWN(loaded)
	LOAD32(AX, Z12, Z13, Z14, Z15); DOWN(loaded)
	LOAD32(AX, Z16, Z17, Z18, Z19); DOWN(loaded)
	LOAD32(AX, Z20, Z21, Z22, Z23)

loaded:
	START_DEPTH
	PCALIGN $32

loop:
	LOAD32(SI, Z24, Z25, Z26, Z27)
	SUBTRACT32(R8, Z0, Z1, Z2, Z3)
	SUBTRACT32(R9, Z4, Z5, Z6, Z7)
	SUBTRACT32(R10, Z8, Z9, Z10, Z11)
	SUBTRACT32(R11, Z12, Z13, Z14, Z15)
	SUBTRACT32(R12, Z16, Z17, Z18, Z19)
	SUBTRACT32(R13, Z20, Z21, Z22, Z23)
	DEEPER(loop)

	ROWS_OF_C
	STORE32(Z0, Z1, Z2, Z3); DOWN(stored)
	STORE32(Z4, Z5, Z6, Z7); DOWN(stored)
	STORE32(Z8, Z9, Z10, Z11); DOWN(stored)
	STORE32(Z12, Z13, Z14, Z15); DOWN(stored)
	STORE32(Z16, Z17, Z18, Z19); DOWN(stored)
	STORE32(Z20, Z21, Z22, Z23)

stored:
	VZEROUPPER
	RET

// ELIMINATE takes row k of the ratios, times the entry spread over Y2, from half a line.
#define ELIMINATE(k, half, line) \
	VFNMADD231PD lineSolver_ratios+64*k+32*half(SI), Y2, line

#define SPREAD(lane, source) \
	VPERMPD $(0x55*lane), source, Y2

// func solveLines(m matrix, rows int, u *lineSolver)
TEXT ·solveLines(SB), NOSPLIT, $0-48
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	MOVQ m_data_base+0(FP), AX
	MOVQ m_stride+24(FP), DX
	MOVQ rows+32(FP), CX
	MOVQ u+40(FP), SI

row:
	LOAD8(AX, Y0, Y1)
	SPREAD(0, Y0); ELIMINATE(0, 0, Y0); ELIMINATE(0, 1, Y1)
	SPREAD(1, Y0); ELIMINATE(1, 0, Y0); ELIMINATE(1, 1, Y1)
	SPREAD(2, Y0); ELIMINATE(2, 0, Y0); ELIMINATE(2, 1, Y1)
	SPREAD(3, Y0); ELIMINATE(3, 1, Y1)
	SPREAD(0, Y1); ELIMINATE(4, 1, Y1)
	SPREAD(1, Y1); ELIMINATE(5, 1, Y1)
	SPREAD(2, Y1); ELIMINATE(6, 1, Y1)
	VMULPD lineSolver_reciprocals(SI), Y0, Y0
	VMULPD lineSolver_reciprocals+32(SI), Y1, Y1
	STORE8(Y0, Y1)
	DOWN(done)
	JMP    row

done:
	VZEROUPPER
	RET

portable:
	JMP ·solveLinesPortable(SB)
