"""Which GL commands are vertex commands, and which go into display lists (GL 4.6 §10.7.5, §21.4.1)."""

import re

_SUFFIX = r'(ARB|EXT|NV|OES|MESA|ATI|AMD|KHR|APPLE|IBM|OVR)?'

# The commands that set one attribute, or several in a row.
_ATTRIBUTE = re.compile(
    r'(Vertex|Color|SecondaryColor|Normal|TexCoord|MultiTexCoord|VertexAttrib[IL]?)[1-4]N?(u?[bsi]|[fd])v?'
    r'|(Vertex|Color|SecondaryColor|Normal|TexCoord|MultiTexCoord|VertexAttrib)P[1-4]uiv?'
    r'|(Vertex|Color|SecondaryColor|Normal|TexCoord|MultiTexCoord|VertexAttribs?)[1-4]hv?NV|FogCoordhv?NV'
    r'|FogCoord[fd]v?|Index(ub|[sifd])v?|EdgeFlagv?|(Color4|Normal3|MultiTexCoord4)x'
)
_OTHER_VERTEX = re.compile(
    r'Begin|End|ArrayElement|Material[fi]v?|EvalCoord[12][fd]v?|EvalPoint[12]|CallLists?|PrimitiveRestartNV'
    r'|Rect[sifd]v?'
)

# Commands that run at once, even while a list is being compiled.
_IMMEDIATE = re.compile(
    r'(Get|Is[A-Z]|Gen(?!erate)|Create|Delete|Are|Check|Query(?!Counter)|Debug|Object|Label|EGL|Import|Invalidate).*'
    r'|NewList|EndList|FeedbackBuffer|SelectBuffer|RenderMode|Finish|Flush|PixelStore[if]|Readn?Pixels'
    r'|(Push|Pop)(ClientAttrib.*|DebugGroup|GroupMarker)|Client.*|.*Pointer|InterleavedArrays|(Un)?[lL]ockArrays'
    r'|(En|Dis)able(ClientState.*|Vertex.*)|.*VertexArray.*|VertexAttrib[IL]?Format|VertexAttribBinding'
    r'|VertexBindingDivisor|PrimitiveRestartIndex|MemoryBarrier.*|Discard.*'
    r'|Bind(Buffer.*|VertexBuffers?|AttribLocation|FragData.*|ProgramPipeline|ImageTextures|Samplers|Textures)'
    r'|(Named)?Buffer(Data|SubData|Storage.*)|(Map|Unmap|FlushMapped|Copy|Clear)(Named)?Buffer(Range|SubData|Data)?'
    r'|NamedCopyBufferSubData|(Multi)?Tex(ture)?(Buffer|Storage|View).*|.*Multisample|ClearTex.*|CopyImageSubData'
    r'|.*(Frame|Render)buffer.*|Generate.*Mipmap|FenceSync|.*NamedString.*'
    r'|(At|De)tach(Shader|Object)|(Compile|Specialize)Shader.*|Shader(Source|Binary)|(Link|Validate)Program.*'
    r'|Program(Binary|Parameteri)|ReleaseShaderCompiler|MaxShaderCompilerThreads|ActiveShaderProgram'
    r'|TransformFeedback(Varyings|Buffer.*)|ShaderStorageBlockBinding|.*Memory(Object|Win32|Fd).*|.*Semaphore.*'
    r'|InsertEventMarker|StringMarker.*|FrameTerminator.*|.*FragmentOp\d|PassTexCoord|SampleMap'
    r'|(Begin|End)FragmentShader|Make\w+Resident|VertexAttribL1ui64v?'
)


def is_attribute_command(name: str) -> bool:
    return bool(_ATTRIBUTE.fullmatch(name))


def _is_vertex_command(name: str) -> bool:
    """Whether the command looks after glBegin, batched vertices and list recording by itself."""
    return is_attribute_command(name) or bool(_OTHER_VERTEX.fullmatch(name))


def is_listable(name: str) -> bool:
    """Whether the command needs a save_ function."""
    return not _is_vertex_command(name) and not _IMMEDIATE.fullmatch(re.sub(_SUFFIX + '$', '', name))
