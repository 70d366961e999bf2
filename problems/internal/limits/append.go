package limits

// Append is append, but doubles a full list and leaves the spare half untouched.
// The built-in grows a large list by a quarter, and so copies each element five
// times; the page faults of that take longer than the readers' own work.
func Append[T any](list []T, element T) []T {
	if len(list) == cap(list) {
		list = append(make([]T, 0, max(2*len(list), 4)), list...)
	}
	return append(list, element)
}
