# shellcheck shell=bash
# Commits, then packs with threads and checks the result.
export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1
export GIT_{AUTHOR,COMMITTER}_{NAME=soak,EMAIL=soak@localhost,DATE=2020-01-01T00:00:00Z}
git init --quiet --initial-branch=main
for i in {1..5}; do
    seq "$((i * 3000))" >"numbers$((i % 2))"
    git add .
    git commit --quiet --message="Count to $i"
done
git -c pack.threads=2 gc --quiet --aggressive
git fsck
git log --format='%H %s' --stat
