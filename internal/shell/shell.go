// Package shell writes POSIX shell commands safely, and handles closed pipes.
package shell

import (
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
)

const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+@%:,./"

// Quote returns text as one shell word, which is never read as code.
func Quote(text string) string {
	if text != "" && strings.Trim(text, plain) == "" {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// Self returns the command that starts this program again.
func Self() string {
	if strings.Contains(filepath.ToSlash(os.Args[0]), "/go-build") {
		return "go run ./cmd/saraband"
	}
	return Quote(os.Args[0])
}

// CatchSIGPIPE keeps a closed pipe, as with "| head", from killing the process
// while sonars are on or the private cluster is running, until undo is called.
func CatchSIGPIPE() (undo func()) {
	pipe := make(chan os.Signal, 1)
	signal.Notify(pipe, syscall.SIGPIPE)
	return func() { signal.Stop(pipe) }
}
