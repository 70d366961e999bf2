//go:build !purego

#include "textflag.h"

// A sweep is a recurrence along each row, so the lanes run across rows: Y0 and Y1
// carry the current column of four rows each. AX is the column, SI the rotation.
// With fewer than eight rows the last is repeated, which is harmless as each
// step loads before it stores.

#define NEXT_ROW(i, previous, row) \
	LEAQ    (previous)(DX*8), row; \
	CMPQ    AX, $i;                \
	CMOVQLE previous, row

// EIGHT_ROWS takes the first row in R8, the stride in DX and the count in AX.
#define EIGHT_ROWS \
	NEXT_ROW(1, R8, R9);   \
	NEXT_ROW(2, R9, R10);  \
	NEXT_ROW(3, R10, R11); \
	NEXT_ROW(4, R11, R12); \
	NEXT_ROW(5, R12, R13); \
	NEXT_ROW(6, R13, BX);  \
	NEXT_ROW(7, BX, DI)

#define GATHER(offset, r0, r1, r2, r3, column) \
	VMOVSD      offset(r0)(AX*8), X10;      \
	VMOVHPD     offset(r1)(AX*8), X10, X10; \
	VMOVSD      offset(r2)(AX*8), X11;      \
	VMOVHPD     offset(r3)(AX*8), X11, X11; \
	VINSERTF128 $1, X11, Y10, column

#define SCATTER(r0, r1, r2, r3, column) \
	VMOVAPD      column, Y10;     \
	VEXTRACTF128 $1, Y10, X11;    \
	VMOVSD       X10, (r0)(AX*8); \
	VMOVHPD      X10, (r1)(AX*8); \
	VMOVSD       X11, (r2)(AX*8); \
	VMOVHPD      X11, (r3)(AX*8)

#define GATHER_PAIR(offset, r0, r1, r2, r3, left, right) \
	VMOVUPD     offset(r0)(AX*8), X10;          \
	VMOVUPD     offset(r1)(AX*8), X11;          \
	VINSERTF128 $1, offset(r2)(AX*8), Y10, Y10; \
	VINSERTF128 $1, offset(r3)(AX*8), Y11, Y11; \
	VUNPCKLPD   Y11, Y10, left;                 \
	VUNPCKHPD   Y11, Y10, right

#define SCATTER_PAIR(offset, r0, r1, r2, r3, left, right) \
	VSHUFPD      $0, right, left, Y10;      \
	VSHUFPD      $15, right, left, Y11;     \
	VMOVUPD      X10, offset(r0)(AX*8);     \
	VMOVUPD      X11, offset(r1)(AX*8);     \
	VEXTRACTF128 $1, Y10, offset(r2)(AX*8); \
	VEXTRACTF128 $1, Y11, offset(r3)(AX*8)

#define LOAD_COLUMN(offset, top, bottom) \
	GATHER(offset, R8, R9, R10, R11, top); \
	GATHER(offset, R12, R13, BX, DI, bottom)

#define STORE_COLUMN(top, bottom) \
	SCATTER(R8, R9, R10, R11, top); \
	SCATTER(R12, R13, BX, DI, bottom)

#define LOAD_PAIR(offset) \
	GATHER_PAIR(offset, R8, R9, R10, R11, Y2, Y3); \
	GATHER_PAIR(offset, R12, R13, BX, DI, Y4, Y5)

#define STORE_PAIR(offset) \
	SCATTER_PAIR(offset, R8, R9, R10, R11, Y2, Y3); \
	SCATTER_PAIR(offset, R12, R13, BX, DI, Y4, Y5)

// TURN rotates the carried column with the next. The finished column replaces next.
#define TURN(finish, pass, carried, next) \
	VMULPD next, Y12, Y10;     \
	VMULPD next, Y13, next;    \
	finish carried, Y12, next; \
	pass   Y10, Y13, carried

#define LOAD_TURN(offset) \
	VBROADCASTSD offset(SI), Y12; \
	VBROADCASTSD offset+8(SI), Y13

#define RISE(offset, top, bottom) \
	LOAD_TURN(offset);                        \
	TURN(VFMADD231PD, VFNMADD213PD, Y0, top); \
	TURN(VFMADD231PD, VFNMADD213PD, Y1, bottom)

#define FALL(offset, top, bottom) \
	LOAD_TURN(offset);                       \
	TURN(VFMSUB231PD, VFMADD213PD, Y0, top); \
	TURN(VFMSUB231PD, VFMADD213PD, Y1, bottom)

// func sweepRising(m matrix, rows int, turns []rotation)
TEXT ·sweepRising(SB), NOSPLIT, $0-64
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	MOVQ m_data_base+0(FP), R8
	MOVQ m_stride+24(FP), DX
	MOVQ rows+32(FP), AX
	MOVQ turns_base+40(FP), SI
	MOVQ turns_len+48(FP), CX
	EIGHT_ROWS
	XORQ AX, AX
	LOAD_COLUMN(0, Y0, Y1)
	JMP  test

pair:
	LOAD_PAIR(8)
	RISE(0, Y2, Y4)
	RISE(16, Y3, Y5)
	STORE_PAIR(0)
	ADDQ $2, AX
	ADDQ $32, SI

test:
	SUBQ  $2, CX
	JGE   pair
	TESTQ $1, CX
	JEQ   last
	LOAD_COLUMN(8, Y2, Y4)
	RISE(0, Y2, Y4)
	STORE_COLUMN(Y2, Y4)
	INCQ  AX

last:
	STORE_COLUMN(Y0, Y1)
	VZEROUPPER
	RET

portable:
	JMP ·sweepRisingPortable(SB)

// func sweepFalling(m matrix, rows int, turns []rotation)
TEXT ·sweepFalling(SB), NOSPLIT, $0-64
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	MOVQ m_data_base+0(FP), R8
	MOVQ m_stride+24(FP), DX
	MOVQ rows+32(FP), AX
	MOVQ turns_base+40(FP), SI
	MOVQ turns_len+48(FP), CX
	EIGHT_ROWS
	MOVQ CX, AX
	SHLQ $4, CX
	ADDQ CX, SI
	LOAD_COLUMN(0, Y0, Y1)
	JMP  test

pair:
	LOAD_PAIR(-16)
	FALL(-16, Y3, Y5)
	FALL(-32, Y2, Y4)
	STORE_PAIR(-8)
	SUBQ $2, AX
	SUBQ $32, SI

test:
	CMPQ  AX, $2
	JGE   pair
	TESTQ AX, AX
	JEQ   last
	LOAD_COLUMN(-8, Y2, Y4)
	FALL(-16, Y2, Y4)
	STORE_COLUMN(Y2, Y4)
	DECQ  AX

last:
	STORE_COLUMN(Y0, Y1)
	VZEROUPPER
	RET

portable:
	JMP ·sweepFallingPortable(SB)
