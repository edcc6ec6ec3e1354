# What the board's scripts share. They run as root under a POSIX shell, and
# answer in lines that start with @, since a login may print others.
set -eu
umask 077
export LC_ALL=C PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin

unit=saraband-agent.service
job=saraband-deploy.service
work=/var/lib/saraband-deploy
# The backup of the files from before a change. It exists only until the change has ended.
backup=$work/earlier

# with_heartbeat runs a command, and prints @alive each second until it ends.
with_heartbeat() {
	while echo @alive; do sleep 1 >/dev/null 3>&-; done >&3 2>/dev/null &
	beat=$! status=0
	"$@" || status=$?
	kill "$beat" 2>/dev/null || true
	return "$status"
}
exec 3>&1

wait_online() { timeout -s KILL $(($1 + 10)) saraband-agent wait-online --timeout "$1s"; }

busy() { [ "$(systemctl show -p ActiveState --value "$job")" = activating ]; }
