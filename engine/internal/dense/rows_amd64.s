//go:build !purego

#include "textflag.h"
#include "lanes_amd64.h"

// FOUR_ROWS sets R9, R10 and R11 to the rows after R8, given the stride in DX.
#define FOUR_ROWS \
	LEAQ (R8)(DX*8), R9;  \
	LEAQ (R9)(DX*8), R10; \
	LEAQ (R10)(DX*8), R11

#define DOT4(offset, s0, s1, s2, s3) \
	VMOVUPD     offset(SI)(AX*8), Y8;      \
	VFMADD231PD offset(R8)(AX*8), Y8, s0;  \
	VFMADD231PD offset(R9)(AX*8), Y8, s1;  \
	VFMADD231PD offset(R10)(AX*8), Y8, s2; \
	VFMADD231PD offset(R11)(AX*8), Y8, s3

#define DOT_TAIL(row, sum) \
	VMASKMOVPD  (row)(AX*8), Y15, Y9; \
	VFMADD231PD Y9, Y8, sum

// STORE_SUMS stores the sums of the lanes of Y0 to Y3.
#define STORE_SUMS(p) \
	VHADDPD    Y1, Y0, Y0;        \
	VHADDPD    Y3, Y2, Y2;        \
	VPERM2F128 $0x21, Y2, Y0, Y1; \
	VBLENDPD   $12, Y2, Y0, Y0;   \
	VADDPD     Y1, Y0, Y0;        \
	VMOVUPD    Y0, (p)

// func dot4(m matrix, x []float64, dst *[4]float64)
TEXT ·dot4(SB), NOSPLIT, $0-64
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	MOVQ m_data_base+0(FP), R8
	MOVQ m_stride+24(FP), DX
	MOVQ x_base+32(FP), SI
	MOVQ x_len+40(FP), CX
	MOVQ dst+56(FP), DI
	FOUR_ROWS
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	VXORPD Y4, Y4, Y4
	VXORPD Y5, Y5, Y5
	VXORPD Y6, Y6, Y6
	VXORPD Y7, Y7, Y7
	XORQ AX, AX
	JMP  test8

	PCALIGN $32

loop8:
	DOT4(0, Y0, Y1, Y2, Y3)
	DOT4(32, Y4, Y5, Y6, Y7)
	ADDQ $8, AX

test8:
	SUBQ  $8, CX
	JGE   loop8
	TESTQ $4, CX
	JEQ   tail
	DOT4(0, Y0, Y1, Y2, Y3)
	ADDQ  $4, AX

tail:
	ANDQ $3, CX
	JEQ  sum
	TAIL_MASK
	VMASKMOVPD (SI)(AX*8), Y15, Y8
	DOT_TAIL(R8, Y4)
	DOT_TAIL(R9, Y5)
	DOT_TAIL(R10, Y6)
	DOT_TAIL(R11, Y7)

sum:
	VADDPD     Y4, Y0, Y0
	VADDPD     Y5, Y1, Y1
	VADDPD     Y6, Y2, Y2
	VADDPD     Y7, Y3, Y3
	STORE_SUMS(DI)
	VZEROUPPER
	RET

portable:
	JMP ·dot4Portable(SB)

#define AXPY4(offset, i, sum) \
	VMOVUPD     offset(DI)(i*8), sum;      \
	VFMADD231PD offset(R8)(i*8), Y0, sum;  \
	VFMADD231PD offset(R9)(i*8), Y1, sum;  \
	VFMADD231PD offset(R10)(i*8), Y2, sum; \
	VFMADD231PD offset(R11)(i*8), Y3, sum

// func axpy4(a0, a1, a2, a3 float64, m matrix, y []float64)
TEXT ·axpy4(SB), NOSPLIT, $0-88
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	VBROADCASTSD a0+0(FP), Y0
	VBROADCASTSD a1+8(FP), Y1
	VBROADCASTSD a2+16(FP), Y2
	VBROADCASTSD a3+24(FP), Y3
	MOVQ m_data_base+32(FP), R8
	MOVQ m_stride+56(FP), DX
	MOVQ y_base+64(FP), DI
	MOVQ y_len+72(FP), CX
	FOUR_ROWS
	XORQ AX, AX
	SUBQ $4, CX
	AXPY4(0, AX, Y8)
	AXPY4(0, CX, Y9)
	FIRST_ALIGNED(R8)
	LEAQ -4(CX), DX
	JMP  test8

	PCALIGN $32

loop8:
	AXPY4(0, AX, Y4)
	AXPY4(32, AX, Y5)
	VMOVUPD Y4, (DI)(AX*8)
	VMOVUPD Y5, 32(DI)(AX*8)
	ADDQ    $8, AX

test8:
	CMPQ    AX, DX
	JLT     loop8
	CMPQ    AX, CX
	JGE     ends
	AXPY4(0, AX, Y4)
	VMOVUPD Y4, (DI)(AX*8)

ends:
	VMOVUPD Y8, (DI)
	VMOVUPD Y9, (DI)(CX*8)
	VZEROUPPER
	RET

portable:
	JMP ·axpy4Portable(SB)

// WEIGHTS spreads the four entries at p over Y4 to Y7.
#define WEIGHTS(p) \
	VBROADCASTSD (p), Y4;   \
	VBROADCASTSD 8(p), Y5;  \
	VBROADCASTSD 16(p), Y6; \
	VBROADCASTSD 24(p), Y7

#define SUBTRACT_TAIL(row, weight) \
	VMASKMOVPD   (row)(AX*8), Y15, Y9; \
	VFNMADD231PD Y9, weight, Y8

// func subtract4Dot4(m matrix, y []float64, t *[8]float64)
TEXT ·subtract4Dot4(SB), NOSPLIT, $0-64
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	MOVQ m_data_base+0(FP), R8
	MOVQ m_stride+24(FP), DX
	MOVQ y_base+32(FP), DI
	MOVQ y_len+40(FP), CX
	MOVQ t+56(FP), SI
	WEIGHTS(SI)
	FOUR_ROWS
	LEAQ (R11)(DX*8), R12
	LEAQ (R12)(DX*8), R13
	LEAQ (R13)(DX*8), SI
	LEAQ (SI)(DX*8), DX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	XORQ AX, AX
	JMP  test4

	PCALIGN $32

loop4:
	VMOVUPD      (DI)(AX*8), Y8
	VFNMADD231PD (R8)(AX*8), Y4, Y8
	VFNMADD231PD (R9)(AX*8), Y5, Y8
	VFNMADD231PD (R10)(AX*8), Y6, Y8
	VFNMADD231PD (R11)(AX*8), Y7, Y8
	VMOVUPD      Y8, (DI)(AX*8)
	VFMADD231PD  (R12)(AX*8), Y8, Y0
	VFMADD231PD  (R13)(AX*8), Y8, Y1
	VFMADD231PD  (SI)(AX*8), Y8, Y2
	VFMADD231PD  (DX)(AX*8), Y8, Y3
	ADDQ         $4, AX

test4:
	SUBQ $4, CX
	JGE  loop4
	ANDQ $3, CX
	JEQ  sum
	TAIL_MASK
	VMASKMOVPD (DI)(AX*8), Y15, Y8
	SUBTRACT_TAIL(R8, Y4)
	SUBTRACT_TAIL(R9, Y5)
	SUBTRACT_TAIL(R10, Y6)
	SUBTRACT_TAIL(R11, Y7)
	VMASKMOVPD Y8, Y15, (DI)(AX*8)
	DOT_TAIL(R12, Y0)
	DOT_TAIL(R13, Y1)
	DOT_TAIL(SI, Y2)
	DOT_TAIL(DX, Y3)

sum:
	MOVQ t+56(FP), SI
	ADDQ $32, SI
	STORE_SUMS(SI)
	VZEROUPPER
	RET

portable:
	JMP ·subtract4Dot4Portable(SB)

#define SUBTRACT_OUTER(i, r0, r1, r2, r3) \
	VMOVUPD      (SI)(i*8), Y12; \
	VMOVUPD      (R8)(i*8), r0;  \
	VMOVUPD      (R9)(i*8), r1;  \
	VMOVUPD      (R10)(i*8), r2; \
	VMOVUPD      (R11)(i*8), r3; \
	VFNMADD231PD Y12, Y4, r0;    \
	VFNMADD231PD Y12, Y5, r1;    \
	VFNMADD231PD Y12, Y6, r2;    \
	VFNMADD231PD Y12, Y7, r3

#define STORE_ROWS(i, r0, r1, r2, r3) \
	VMOVUPD r0, (R8)(i*8);  \
	VMOVUPD r1, (R9)(i*8);  \
	VMOVUPD r2, (R10)(i*8); \
	VMOVUPD r3, (R11)(i*8)

// func subtractOuter4(m matrix, weights *[4]float64, x []float64)
TEXT ·subtractOuter4(SB), NOSPLIT, $0-64
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	MOVQ m_data_base+0(FP), R8
	MOVQ m_stride+24(FP), DX
	MOVQ weights+32(FP), DI
	MOVQ x_base+40(FP), SI
	MOVQ x_len+48(FP), CX
	WEIGHTS(DI)
	FOUR_ROWS
	XORQ AX, AX
	SUBQ $4, CX
	SUBTRACT_OUTER(CX, Y8, Y9, Y10, Y11)
	JMP  test4

	PCALIGN $32

loop4:
	SUBTRACT_OUTER(AX, Y0, Y1, Y2, Y3)
	STORE_ROWS(AX, Y0, Y1, Y2, Y3)
	ADDQ $4, AX

test4:
	CMPQ AX, CX
	JLT  loop4
	STORE_ROWS(CX, Y8, Y9, Y10, Y11)
	VZEROUPPER
	RET

portable:
	JMP ·subtractOuter4Portable(SB)
