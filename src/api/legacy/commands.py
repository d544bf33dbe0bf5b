"""Which GL commands may stand between glBegin and glEnd, and which go into display lists (GL 4.6 §10.7.5, §21.4.1)."""

import re

_SUFFIX = r"(ARB|EXT|NV|OES|MESA|ATI|AMD|KHR|APPLE|IBM|OVR)?"

# The commands that set one attribute, or several in a row. All their type variants are generated.
_ATTRIBUTE = re.compile(
    r"(Vertex|Color|SecondaryColor|Normal|TexCoord|MultiTexCoord|VertexAttrib[IL]?)[1-4]N?(u?[bsi]|[fd])v?"
    r"|(Vertex|Color|SecondaryColor|Normal|TexCoord|MultiTexCoord|VertexAttrib)P[1-4]uiv?"
    r"|(Vertex|Color|SecondaryColor|Normal|TexCoord|MultiTexCoord|VertexAttribs?)[1-4]hv?NV|FogCoordhv?NV"
    r"|FogCoord[fd]v?|Index(ub|[sifd])v?|EdgeFlagv?|VertexAttribL1ui64v?ARB|(Color4|Normal3|MultiTexCoord4)x"
)
_OTHER_VERTEX = re.compile(
    r"Begin|End|ArrayElement|Material[fi]v?|EvalCoord[12][fd]v?|EvalPoint[12]|CallLists?|PrimitiveRestartNV"
)

# Commands that run at once, even while a list is being compiled.
_IMMEDIATE = re.compile(
    r"(Get|Is[A-Z]|Gen(?!erate)|Create|Delete|Are|Check|Query(?!Counter)|Debug|Object|Label|EGL|Import|Invalidate).*"
    r"|NewList|EndList|FeedbackBuffer|SelectBuffer|RenderMode|Finish|Flush|PixelStore[if]|Readn?Pixels"
    r"|(Push|Pop)(ClientAttrib.*|DebugGroup|GroupMarker)|Client.*|.*Pointer|InterleavedArrays|(Un)?[lL]ockArrays"
    r"|(En|Dis)able(ClientState.*|Vertex.*)|.*VertexArray.*|VertexAttrib([IL]?Format|Binding|Divisor)"
    r"|VertexBindingDivisor|PrimitiveRestartIndex(NV)?"
    r"|Bind(Buffer.*|VertexBuffers?|AttribLocation|FragData.*|ProgramPipeline|ImageTextures|Samplers|Textures)"
    r"|(Named)?Buffer(Data|SubData|Storage.*)|(Map|Unmap|FlushMapped|Copy|Clear)(Named)?Buffer(Range|SubData|Data)?"
    r"|NamedCopyBufferSubData|(Multi)?Tex(ture)?(Buffer|Storage|View).*|.*Multisample|ClearTex.*|CopyImageSubData"
    r"|(?!Blit|ClearNamed).*(Frame|Render)buffer.*|Generate.*Mipmap|FenceSync|.*NamedString.*|.*Indirect.*"
    r"|(At|De)tach(Shader|Object)|(Compile|Specialize)Shader.*|Shader(Source|Binary)|(Link|Validate)Program.*"
    r"|Program(Binary|Parameteri)|ReleaseShaderCompiler|MaxShaderCompilerThreads|ActiveShaderProgram"
    r"|TransformFeedback(Varyings|Buffer.*)|ShaderStorageBlockBinding|.*Memory(Object|Win32|Fd).*|.*Semaphore.*"
    r"|InsertEventMarker|StringMarker.*|FrameTerminator.*|DrawTex[sifx]v?|.*x(v|OES|vOES)?(?<!Index)(?<!Vertex)(?<!Matrix)"
)


def _bare(name: str) -> str:
    return name.removeprefix("gl")


def is_generated(name: str) -> bool:
    """Whether api_<name> comes from generate_attributes.py, and so has no definition in the sources."""
    return bool(_ATTRIBUTE.fullmatch(_bare(name)))


def is_vertex_command(name: str) -> bool:
    """Whether the command looks after glBegin, batched vertices and list recording by itself."""
    return is_generated(name) or bool(_OTHER_VERTEX.fullmatch(_bare(name)))


def is_listable(name: str) -> bool:
    """Whether the command has a generated save_<name>."""
    stem = re.sub(_SUFFIX + "$", "", _bare(name))
    return not is_vertex_command(name) and not _IMMEDIATE.fullmatch(stem)
