//go:build !linux

package tcp

func setLinearTimeouts(uintptr) {}
