//go:build !purego

#include "textflag.h"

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

// func dot(x, y []float64) float64
TEXT ·dot(SB), NOSPLIT, $0-56
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), DI
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	JMP  test16

loop16:
	VMOVUPD     (SI), Y4
	VMOVUPD     32(SI), Y5
	VMOVUPD     64(SI), Y6
	VMOVUPD     96(SI), Y7
	VFMADD231PD (DI), Y4, Y0
	VFMADD231PD 32(DI), Y5, Y1
	VFMADD231PD 64(DI), Y6, Y2
	VFMADD231PD 96(DI), Y7, Y3
	ADDQ        $128, SI
	ADDQ        $128, DI

test16:
	SUBQ $16, CX
	JGE  loop16
	ADDQ $16, CX
	JMP  test4

loop4:
	VMOVUPD     (SI), Y4
	VFMADD231PD (DI), Y4, Y0
	ADDQ        $32, SI
	ADDQ        $32, DI

test4:
	SUBQ $4, CX
	JGE  loop4
	ADDQ $4, CX
	JEQ  sum
	TAIL_MASK
	VMASKMOVPD  (SI), Y15, Y4
	VMASKMOVPD  (DI), Y15, Y5
	VFMADD231PD Y5, Y4, Y1

sum:
	VADDPD       Y3, Y2, Y2
	VADDPD       Y1, Y0, Y0
	VADDPD       Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VADDSD       X1, X0, X0
	VZEROUPPER
	MOVSD        X0, ret+48(FP)
	RET

portable:
	JMP ·dotPortable(SB)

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
	VHADDPD    Y1, Y0, Y0
	VHADDPD    Y3, Y2, Y2
	VPERM2F128 $0x21, Y2, Y0, Y1
	VBLENDPD   $12, Y2, Y0, Y0
	VADDPD     Y1, Y0, Y0
	VMOVUPD    Y0, (DI)
	VZEROUPPER
	RET

portable:
	JMP ·dot4Portable(SB)

#define AXPY(offset, i, sum) \
	VMOVUPD     offset(DI)(i*8), sum; \
	VFMADD231PD offset(SI)(i*8), Y0, sum

// func axpy(a float64, x, y []float64)
TEXT ·axpy(SB), NOSPLIT, $0-56
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	VBROADCASTSD a+0(FP), Y0
	MOVQ x_base+8(FP), SI
	MOVQ x_len+16(FP), CX
	MOVQ y_base+32(FP), DI
	XORQ AX, AX
	SUBQ $4, CX
	AXPY(0, AX, Y8)
	AXPY(0, CX, Y9)
	FIRST_ALIGNED(DI)
	LEAQ -12(CX), DX
	JMP  test16

loop16:
	AXPY(0, AX, Y1)
	AXPY(32, AX, Y2)
	AXPY(64, AX, Y3)
	AXPY(96, AX, Y4)
	VMOVUPD Y1, (DI)(AX*8)
	VMOVUPD Y2, 32(DI)(AX*8)
	VMOVUPD Y3, 64(DI)(AX*8)
	VMOVUPD Y4, 96(DI)(AX*8)
	ADDQ    $16, AX

test16:
	CMPQ AX, DX
	JLT  loop16
	JMP  test4

loop4:
	AXPY(0, AX, Y1)
	VMOVUPD Y1, (DI)(AX*8)
	ADDQ    $4, AX

test4:
	CMPQ    AX, CX
	JLT     loop4
	VMOVUPD Y8, (DI)
	VMOVUPD Y9, (DI)(CX*8)
	VZEROUPPER
	RET

portable:
	JMP ·axpyPortable(SB)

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

// func scale(a float64, x []float64)
TEXT ·scale(SB), NOSPLIT, $0-32
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	VBROADCASTSD a+0(FP), Y0
	MOVQ   x_base+8(FP), DI
	MOVQ   x_len+16(FP), CX
	SUBQ   $4, CX
	VMULPD (DI), Y0, Y8
	VMULPD (DI)(CX*8), Y0, Y9
	FIRST_ALIGNED(DI)
	JMP    test4

	PCALIGN $32

loop4:
	VMULPD  (DI)(AX*8), Y0, Y1
	VMOVUPD Y1, (DI)(AX*8)
	ADDQ    $4, AX

test4:
	CMPQ    AX, CX
	JLT     loop4
	VMOVUPD Y8, (DI)
	VMOVUPD Y9, (DI)(CX*8)
	VZEROUPPER
	RET

portable:
	JMP ·scalePortable(SB)

#define ROTATE(offset, i, x, y) \
	VMOVUPD      offset(SI)(i*8), Y2; \
	VMOVUPD      offset(DI)(i*8), Y3; \
	VMULPD       Y2, Y0, x;           \
	VMULPD       Y3, Y0, y;           \
	VFMADD231PD  Y3, Y1, x;           \
	VFNMADD231PD Y2, Y1, y

// func rotate(g rotation, x, y []float64)
TEXT ·rotate(SB), NOSPLIT, $0-64
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	VBROADCASTSD g_cos+0(FP), Y0
	VBROADCASTSD g_sin+8(FP), Y1
	MOVQ x_base+16(FP), SI
	MOVQ x_len+24(FP), CX
	MOVQ y_base+40(FP), DI
	XORQ AX, AX
	SUBQ $4, CX
	ROTATE(0, AX, Y8, Y9)
	ROTATE(0, CX, Y10, Y11)
	FIRST_ALIGNED(DI)
	LEAQ -4(CX), DX
	JMP  test8

	PCALIGN $32

loop8:
	ROTATE(0, AX, Y4, Y5)
	ROTATE(32, AX, Y6, Y7)
	VMOVUPD Y4, (SI)(AX*8)
	VMOVUPD Y6, 32(SI)(AX*8)
	VMOVUPD Y5, (DI)(AX*8)
	VMOVUPD Y7, 32(DI)(AX*8)
	ADDQ    $8, AX

test8:
	CMPQ    AX, DX
	JLT     loop8
	CMPQ    AX, CX
	JGE     ends
	ROTATE(0, AX, Y4, Y5)
	VMOVUPD Y4, (SI)(AX*8)
	VMOVUPD Y5, (DI)(AX*8)

ends:
	VMOVUPD Y8, (SI)
	VMOVUPD Y9, (DI)
	VMOVUPD Y10, (SI)(CX*8)
	VMOVUPD Y11, (DI)(CX*8)
	VZEROUPPER
	RET

portable:
	JMP ·rotatePortable(SB)
