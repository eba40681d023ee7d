# shellcheck shell=bash
# Subshells, pipelines, arrays, here-documents and traps.
declare -A squares
for i in {1..2000}; do
    squares[key$i]=$((i * i))
done
trap 'echo trapped' USR1
kill -USR1 $$
printf '%s\n' "${squares[@]}" | sort -n | tail -n 2
(echo "${#squares[@]}") &
wait
while read -r word; do
    echo "${word^^} $(wc -c <<<"$word")"
done <<<$'pear\nplum'
