package api

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"saraband/internal/hostname"
	"saraband/internal/input"
)

const (
	requestTimeout = 2 * time.Minute        // long enough to upload a large field
	pollInterval   = 100 * time.Millisecond // the minimum time between the requests of Follow
	retryInterval  = 500 * time.Millisecond // the same, while the server is unreachable
)

// ErrUnreachable is wrapped by errors that end when the server is back up.
var ErrUnreachable = errors.New("cannot reach the server")

// Client calls one server. It is safe for concurrent use.
type Client struct {
	url, hostname, token string
	http                 *http.Client
}

// NewClient returns a client for the server at address: https://HOST:PORT, or
// http:// for an insecure one. A nil trust means the system's CAs.
func NewClient(address, token string, trust *tls.Config) (*Client, error) {
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.TLSClientConfig = trust
	return newClient(address, token, transport)
}

// NewDirectClient is [NewClient] for a swarm. It uses no proxy, since the swarm's
// agents use none, and no HTTP/2, which keeps using a dead connection after a
// network failure.
func NewDirectClient(address, token string, trust *tls.Config) (*Client, error) {
	transport := &http.Transport{TLSClientConfig: trust, Protocols: new(http.Protocols)}
	transport.Protocols.SetHTTP1(true)
	return newClient(address, token, transport)
}

func newClient(address, token string, transport *http.Transport) (*Client, error) {
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Host == "" || u.User != nil || u.RawQuery != "" || u.Fragment != "" {
		// The address is not quoted, since it may hold a password.
		return nil, input.Errorf("--server: write the address as https://HOST:PORT")
	}
	transport.DialContext = hostname.Dial
	return &Client{url: strings.TrimRight(address, "/"), hostname: u.Hostname(), token: token, http: &http.Client{
		Transport:     transport,
		Timeout:       requestTimeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

// Hostname returns the host in the server's address, without the port.
func (c *Client) Hostname() string { return c.hostname }

// URL returns the server's address.
func (c *Client) URL() string { return c.url }

// Close closes the idle connections.
func (c *Client) Close() { c.http.CloseIdleConnections() }

// Ready returns nil if the server could start a run. It needs no token.
func (c *Client) Ready(ctx context.Context) error {
	_, err := call[struct{}](ctx, c, http.MethodGet, "/readyz", nil)
	return err
}

// Status lists the runs and the nodes.
func (c *Client) Status(ctx context.Context) (*Status, error) {
	return call[Status](ctx, c, http.MethodGet, Prefix+"/status", nil)
}

// Run returns a run. ref is as for [Client.Stop].
func (c *Client) Run(ctx context.Context, ref string) (*Run, error) {
	return call[Run](ctx, c, http.MethodGet, runPath(ref), nil)
}

// Submit queues a run.
func (c *Client) Submit(ctx context.Context, s Submission) (*Run, error) {
	return Post[Run](ctx, c, Prefix+"/runs", s)
}

// Check polls the nodes of a run to see whether it could start. It changes nothing.
func (c *Client) Check(ctx context.Context, s Submission) (*Check, error) {
	return Post[Check](ctx, c, Prefix+"/check", s)
}

// Stop asks a run to stop, which may take a moment. ref is an id, an id prefix,
// a name, [Current] or "latest".
func (c *Client) Stop(ctx context.Context, ref string) (*Run, error) {
	return Post[Run](ctx, c, runPath(ref)+"/stop", struct{}{})
}

// Resume queues a run that has ended again, to continue from its last round.
func (c *Client) Resume(ctx context.Context, ref string) (*Run, error) {
	return Post[Run](ctx, c, runPath(ref)+"/resume", struct{}{})
}

// Follow calls watch with a run, and again at each change until the run is over;
// rapid changes are coalesced. While the server is unreachable it keeps
// retrying, and calls onOutage once for each outage.
func (c *Client) Follow(ctx context.Context, run *Run, watch func(*Run), onOutage func(error)) (*Run, error) {
	watch(run)
	for wasDown := false; !run.State.Over(); {
		pause := time.After(pollInterval)
		next, err := call[Run](ctx, c, http.MethodGet, runPath(string(run.ID))+"?after="+url.QueryEscape(run.Revision), nil)
		switch {
		case err == nil:
			run, wasDown = next, false
			watch(run)
			if run.State.Over() {
				return run, nil
			}
		case !errors.Is(err, ErrUnreachable):
			return run, err
		default:
			if !wasDown {
				onOutage(err)
			}
			pause, wasDown = time.After(retryInterval), true
		}
		select {
		case <-pause:
		case <-ctx.Done():
			return run, context.Cause(ctx)
		}
	}
	return run, nil
}

// runPath escapes dots too, or a run named ".." would be another path.
func runPath(ref string) string {
	return Prefix + "/runs/" + strings.ReplaceAll(url.PathEscape(ref), ".", "%2E")
}

// Post sends request as JSON to a path of the server, and decodes the response.
func Post[Response, Request any](ctx context.Context, c *Client, path string, request Request) (*Response, error) {
	body, err := json.Marshal(request)
	if err != nil {
		return nil, err
	}
	return call[Response](ctx, c, http.MethodPost, path, body)
}

func call[T any](ctx context.Context, c *Client, method, path string, body []byte) (*T, error) {
	request, err := http.NewRequestWithContext(ctx, method, c.url+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	if body != nil {
		request.Header.Set("Content-Type", "application/json")
	}
	response, err := c.http.Do(request)
	if err != nil {
		return nil, c.transportError(ctx, err)
	}
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	if err != nil {
		return nil, c.transportError(ctx, err)
	}
	if response.StatusCode >= http.StatusMultipleChoices {
		return nil, c.statusError(response, data)
	}
	answer := new(T)
	if err := json.Unmarshal(data, answer); err != nil {
		return nil, fmt.Errorf("%s is not responding like a Saraband server: %w; check --server", c.url, err)
	}
	return answer, nil
}

// transportError explains why a request got no response.
func (c *Client) transportError(ctx context.Context, err error) error {
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err
	}
	invalid, isInvalid := errors.AsType[x509.CertificateInvalidError](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case isInvalid && invalid.Reason == x509.Expired:
		return input.Errorf("cannot trust %s: %w; check this machine's clock, and if it is right, run `saraband init` on the server to renew its certificate", c.url, err)
	case untrusted:
		return input.Errorf("cannot trust %s: %w; give its testbed's ca.crt with --ca, and use a host name that its certificate lists", c.url, err)
	case errors.Is(err, http.ErrSchemeMismatch):
		return input.Errorf("%s does not use TLS; write http:// if it was started with --insecure", c.url)
	}
	return fmt.Errorf("%w at %s: %w", ErrUnreachable, c.url, err)
}

func (c *Client) statusError(response *http.Response, body []byte) error {
	apiErr := &Error{Status: response.StatusCode}
	if json.Unmarshal(body, apiErr) != nil || apiErr.Message == "" {
		apiErr.Message = fmt.Sprintf("%s answers %s; check --server, and whether it needs https://", c.url, response.Status)
	}
	switch apiErr.Status {
	case http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		return fmt.Errorf("%w at %s: %w", ErrUnreachable, c.url, apiErr)
	case http.StatusTooManyRequests, http.StatusInternalServerError:
		return apiErr
	}
	return input.Errorf("%w", apiErr)
}
