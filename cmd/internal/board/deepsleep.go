package board

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"saraband/internal/say"
)

const (
	// minAlarmDelay leaves the board time to shut down: an alarm that fires during the shutdown
	// does not wake it.
	minAlarmDelay = time.Minute
	alarmTimeout  = 30 * time.Second
	haltTimeout   = 2 * time.Minute
)

// The placeholders for the wake time in the arguments of an alarm command.
const (
	wakeSeconds = "{seconds}"
	wakeUnix    = "{unix}"
)

// halt sets the wake alarm and, only if that succeeds, runs the halt command.
func (d DeepSleep) halt(ctx context.Context, wakeIn time.Duration) error {
	if err := checkAlarmDelay(wakeIn); err != nil {
		return err
	}
	if err := d.arm(ctx, wakeIn); err != nil {
		return err
	}
	// The shutdown itself stops the agent, and may kill the command. So the command ignores
	// cancellation of ctx, and a failure leaves the alarm set.
	return runCommand(context.WithoutCancel(ctx), d.Halt, haltTimeout)
}

// arm sets the wake alarm, through the alarm command if there is one.
func (d DeepSleep) arm(ctx context.Context, wakeIn time.Duration) error {
	if len(d.Alarm) == 0 {
		return d.clock().arm(wakeIn)
	}
	wakeAt := time.Now().Add(wakeIn)
	fill := strings.NewReplacer(wakeSeconds, strconv.FormatInt(int64(wakeIn/time.Second), 10), wakeUnix, strconv.FormatInt(wakeAt.Unix(), 10))
	words := []string{d.Alarm[0]}
	for _, argument := range d.Alarm[1:] {
		words = append(words, fill.Replace(argument))
	}
	if err := runCommand(ctx, words, alarmTimeout); err != nil {
		return fmt.Errorf("deep_sleep.alarm did not set the alarm: %w", err)
	}
	return checkAlarmDelay(time.Until(wakeAt)) // the command may have been slow
}

func checkAlarmDelay(wakeIn time.Duration) error {
	if wakeIn < minAlarmDelay {
		return fmt.Errorf("the alarm would ring in %v, perhaps before the board is down", say.Duration(wakeIn.Round(time.Second)))
	}
	return nil
}

// runCommand runs a program without a shell. Its error has the end of the output, where the cause usually is.
func runCommand(ctx context.Context, words []string, timeout time.Duration) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	command := exec.CommandContext(ctx, words[0], words[1:]...)
	command.WaitDelay = time.Second
	output, err := command.CombinedOutput()
	if err == nil || errors.Is(err, exec.ErrWaitDelay) {
		return nil
	}
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		err = errors.New("it did not end in time, and was killed")
	}
	if output = bytes.TrimSpace(output); len(output) > 0 {
		err = fmt.Errorf("%w: %s", err, bytes.ToValidUTF8(output[max(len(output)-300, 0):], nil))
	}
	return fmt.Errorf("run %q: %w", words, err)
}
