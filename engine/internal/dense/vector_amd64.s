//go:build !purego

#include "textflag.h"
#include "lanes_amd64.h"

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

#define ADD_SQUARES(i, sum) \
	VMOVUPD     (SI)(i*8), Y0;  \
	VMOVUPD     (DI)(i*8), sum; \
	VFMADD231PD Y0, Y0, sum

// func addSquares(x, y []float64)
TEXT ·addSquares(SB), NOSPLIT, $0-48
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), DI
	XORQ AX, AX
	SUBQ $4, CX
	ADD_SQUARES(CX, Y9)
	JMP  test4

loop4:
	ADD_SQUARES(AX, Y1)
	VMOVUPD Y1, (DI)(AX*8)
	ADDQ    $4, AX

test4:
	CMPQ    AX, CX
	JLT     loop4
	VMOVUPD Y9, (DI)(CX*8)
	VZEROUPPER
	RET

portable:
	JMP ·addSquaresPortable(SB)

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
