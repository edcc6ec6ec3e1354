package nodefile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"

	"saraband/field/geom"
	"saraband/internal/yamlfile/source"
)

// gdalTimeout bounds one run of a program of GDAL. Tests shorten it.
var gdalTimeout = time.Minute

// ErrNoGDAL means that GDAL's programs are not installed.
var ErrNoGDAL = errors.New("install GDAL (gdal-bin on Debian) to convert them")

// Transform takes points from one system to another, as GDAL names them. X is eastward.
func Transform(points []geom.Point, from, to string) ([]geom.Point, error) {
	var in strings.Builder
	for _, p := range points {
		fmt.Fprintln(&in, float64(p.X), float64(p.Y))
	}
	out, err := runGDAL("gdaltransform", []string{"-s_srs", from, "-t_srs", to, "-output_xy"}, in.String(), MaxSize)
	if errors.Is(err, ErrNoGDAL) {
		return nil, err
	}
	answers, moved := strings.NewReader(out), make([]geom.Point, len(points))
	for i := 0; i < len(moved) && err == nil; i++ {
		_, err = fmt.Fscan(answers, &moved[i].X, &moved[i].Y)
	}
	if err != nil {
		return nil, fmt.Errorf("GDAL cannot convert them (%w); check the positions and their system", err)
	}
	return moved, nil
}

// runGDAL returns what a program writes. If that is over the limit, in bytes, the error is [context.Canceled].
func runGDAL(name string, arguments []string, in string, limit int) (string, error) {
	program, err := exec.LookPath(name)
	if err != nil {
		return "", ErrNoGDAL
	}
	ctx, cancel := context.WithTimeout(context.Background(), gdalTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, program, arguments...)
	out, complaints := &cappedBuffer{limit: limit, full: cancel}, &cappedBuffer{limit: source.MiB, full: func() {}}
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = strings.NewReader(in), out, complaints, time.Second
	cmd.Env = append(os.Environ(), "PROJ_NETWORK=OFF")
	err = cmd.Run()
	if ctx.Err() != nil {
		return "", ctx.Err()
	}
	// The programs end well after some errors that lose features.
	if _, complaint, failed := strings.Cut(complaints.data.String(), "ERROR"); failed {
		complaint, _, _ = strings.Cut(strings.TrimLeft(complaint, " 0123456789:"), "\n")
		return "", fmt.Errorf("%.300s", printable(complaint))
	}
	return out.data.String(), err
}

// A cappedBuffer keeps what is written up to a limit, and calls full for the rest.
type cappedBuffer struct {
	data  bytes.Buffer
	limit int
	full  func()
}

func (b *cappedBuffer) Write(p []byte) (int, error) {
	if b.data.Len()+len(p) > b.limit {
		b.full()
		return len(p), nil
	}
	return b.data.Write(p)
}
