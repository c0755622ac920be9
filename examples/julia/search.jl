# julia search.jl LIBRARY PATTERN: glob() from Julia, through ccall.

const LIBRARY = abspath(ARGS[1])
const GLOB_BRACE, GLOB_STAR, GLOB_NOMATCH = 1 << 10, 1 << 16, 3

# Without GLOB_ALTDIRFUNC, these four fields are all that rglob touches.
mutable struct Glob
    pathc::Csize_t
    pathv::Ptr{Cstring}
    offs::Csize_t
    flags::Cint
    Glob() = new()
end

function glob(pattern::AbstractString)::Vector{String}
    found = Glob()
    code = ccall((:glob, LIBRARY), Cint, (Cstring, Cint, Ptr{Cvoid}, Ref{Glob}),
        pattern, GLOB_BRACE | GLOB_STAR, C_NULL, found)
    try
        code in (0, GLOB_NOMATCH) || systemerror("glob")
        [unsafe_string(unsafe_load(found.pathv, i)) for i in 1:found.pathc]
    finally
        ccall((:globfree, LIBRARY), Cvoid, (Ref{Glob},), found)
    end
end

println(glob(ARGS[2]))
