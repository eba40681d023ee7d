# shellcheck shell=bash
# A server on a free loopback port takes a short load, and forks to save.
# Debian's redis-server is a link to this program, which goes by its name.
ln -s "$(command -v redis-check-rdb)" redis-server
port=$(python3 -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])')
./redis-server --bind 127.0.0.1 --port "$port" --unixsocket "$PWD/socket" --save '' >server.log &
server=$!
trap 'kill "$server" 2>/dev/null || true' EXIT

# The socket file appears once the port is this server's, so no other server gets the load.
for _ in {1..300}; do
    [[ -S socket ]] || sleep 0.1
done
ask() { redis-cli -s socket "$@"; }
ask ping
redis-benchmark -h 127.0.0.1 -p "$port" -c 10 -n 5000 -t set,get,incr,lpush,sadd -q >/dev/null
ask get counter:__rand_int__
ask llen mylist
ask bgsave
while ask info persistence | grep rdb_bgsave_in_progress:1 >/dev/null; do
    sleep 0.1
done
ask shutdown nosave
wait "$server"
redis-check-rdb dump.rdb | grep -o 'RDB looks OK'
