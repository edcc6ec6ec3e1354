package position

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"sync"
	"time"

	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/internal/statefile"
	"saraband/internal/wait"
)

const (
	defaultAverage = time.Minute

	// defaultError is used if a receiver reports no error estimate.
	defaultError geom.Metres = 10
	// maxError is the largest error at which a fix is accepted.
	maxError geom.Metres = 10_000

	retryEvery = time.Second
	maxLine    = 16 << 10 // gpsd's lines are at most 10 KiB

	positionVersion = 1
)

var (
	errNoFix     = errors.New("the receiver has no fix; give its antenna a clear view of the sky, and wait a few minutes")
	errAveraging = errors.New("the first fixes are still being averaged")
	errSkip      = errors.New("the line holds no position data")
)

// Options configure a [Receiver].
type Options struct {
	// Origin is the latitude and longitude of the field's 0,0.
	Origin geo.LatLon
	// Average is the length of each block of fixes that is averaged. Zero means a minute.
	Average time.Duration
	// Error, if not zero, overrides the receiver's own error estimate.
	Error geom.Metres
	// File, if set, keeps the position, so that a restart does not move the node.
	File string
}

// A Receiver is a [Source] that averages satellite fixes while it runs. It is
// safe for concurrent use.
type Receiver struct {
	feed  feed
	opts  Options
	frame geo.Frame

	mu      sync.Mutex
	average average
	unknown error // why there is no position yet
}

// A feed opens and decodes a receiver's stream of lines.
type feed interface {
	fmt.Stringer
	open(ctx context.Context) (io.ReadCloser, error)
	// decode returns errSkip for a line that holds no position data.
	decode(line []byte) (geoFix, error)
}

// geoFix is one fix as the receiver reports it. It is also part of the position file's format.
type geoFix struct {
	geo.LatLon
	Error geom.Metres `json:"error"` // zero if not reported
}

type savedPosition struct {
	Version int `json:"version"`
	geoFix
}

func newReceiver(f feed, opts Options, noData error) *Receiver {
	r := &Receiver{feed: f, opts: opts, frame: geo.Frame{Origin: opts.Origin}, unknown: noData}
	r.average.span = cmp.Or(opts.Average, defaultAverage)
	var saved savedPosition
	// If the file is unset or unreadable, the node just waits for new fixes.
	if statefile.Read(opts.File, positionVersion, &saved) == nil {
		fix, err := r.project(saved.geoFix)
		r.average.held, r.average.known = fix, err == nil
	}
	return r
}

// Position implements [Source]. Once a position is known, it is kept through any loss of signal.
func (r *Receiver) Position() (Fix, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.average.known {
		return Fix{}, fmt.Errorf("%v: %w", r.feed, r.unknown)
	}
	return r.average.held, nil
}

// Run reads the receiver until ctx ends, and reopens it whenever it fails.
func (r *Receiver) Run(ctx context.Context, log *slog.Logger) {
	for logged := ""; ; {
		err := r.listen(ctx, log)
		if ctx.Err() != nil {
			return
		}
		r.setUnknown(err)
		if err.Error() != logged {
			logged = err.Error()
			log.Warn("cannot read the position receiver; retrying", "receiver", r.feed.String(), "error", err)
		}
		if wait.Sleep(ctx, retryEvery) != nil {
			return
		}
	}
}

// listen reads the stream until it fails, and returns the error.
func (r *Receiver) listen(ctx context.Context, log *slog.Logger) error {
	stream, err := r.feed.open(ctx)
	if err != nil {
		return err
	}
	defer stream.Close()
	defer context.AfterFunc(ctx, func() { stream.Close() })()

	for lines := bufio.NewReaderSize(stream, maxLine); ; {
		line, err := lines.ReadSlice('\n')
		if errors.Is(err, bufio.ErrBufferFull) {
			continue // noise, whose tail will not decode
		} else if err != nil {
			return fmt.Errorf("the stream has ended: %w", err)
		}
		seen, err := r.feed.decode(line)
		if err == nil {
			err = r.addFix(seen, log)
		}
		if err != nil && !errors.Is(err, errSkip) {
			r.setUnknown(err)
		}
	}
}

func (r *Receiver) addFix(seen geoFix, log *slog.Logger) error {
	fix, err := r.project(seen)
	if err != nil {
		return err
	}
	r.mu.Lock()
	moved := r.average.add(time.Now(), fix)
	held := r.average.held
	r.unknown = errAveraging
	r.mu.Unlock()
	if !moved {
		return nil
	}
	log.Info("position fixed", "x", held.X, "y", held.Y, "error_m", held.Error)
	if r.opts.File != "" {
		if err := statefile.Write(r.opts.File, savedPosition{positionVersion, geoFix{r.frame.Locate(held.Point), held.Error}}, statefile.Public); err != nil {
			log.Error("cannot save the position, so a restart would wait for new fixes", "error", err)
		}
	}
	return nil
}

func (r *Receiver) project(seen geoFix) (Fix, error) {
	at, near := r.frame.Project(seen.LatLon)
	switch {
	case !seen.Valid() || !(seen.Error >= 0 && seen.Error <= maxError):
		return Fix{}, errNoFix
	case !near:
		return Fix{}, fmt.Errorf("the fix at %v, %v is on the far side of the Earth from position.origin; check the origin's signs", seen.Lat, seen.Lon)
	}
	return Fix{toMillimetre(at), cmp.Or(r.opts.Error, seen.Error, defaultError)}, nil
}

func (r *Receiver) setUnknown(why error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.unknown = why
}
