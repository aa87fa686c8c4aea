/* voxhom: the effective properties and the local fields of a voxel grid.
 *
 * Fill a grid with labels, give each label a material, create a solver and run it.
 *
 * Arrays of voxels run with x fastest, then y, then z. The flux is j = L e, where the field
 * e = -grad(potential) has the mean e0; the effective tensor K maps e0 to the mean of j, in the
 * unit of the phases.
 *
 * Nothing here prints, exits or aborts. Distinct objects may be used from distinct threads at once,
 * and several solvers may share a grid. Enumerations, and the structs that say so, grow at their
 * end in later releases.
 */
#ifndef VOXHOM_VOXHOM_H
#define VOXHOM_VOXHOM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if !defined(_WIN32)
#define VOXHOM_API __attribute__((visibility("default")))
#elif defined(VOXHOM_BUILDING)
#define VOXHOM_API __declspec(dllexport)
#else
#define VOXHOM_API
#endif

/* The release of the library in use, as "major.minor.patch". */
VOXHOM_API const char *voxhom_version(void);

/* ---- Errors ---- */

typedef enum voxhom_status {
    VOXHOM_OK,
    VOXHOM_BAD_ARGUMENT,  /* a value, or a combination of options, that no data could satisfy */
    VOXHOM_BAD_DATA,      /* the data is faulty, or does not go with the arguments */
    VOXHOM_NO_MEMORY,     /* an allocation failed, or would pass the memory limit */
    VOXHOM_IO_FAILED,     /* a read or a write failed */
    VOXHOM_NOT_CONVERGED, /* the result is there, but short of the tolerance */
    VOXHOM_CANCELLED      /* the caller's callback asked to stop */
} voxhom_status;

/* Receives the cause and the cure when a call does not return VOXHOM_OK. NULL may stand for it. */
typedef struct voxhom_error {
    char message[1024];
} voxhom_error;

/* How errors and warnings name an option. */
typedef enum voxhom_spelling {
    VOXHOM_SPELL_C,            /* options.boundary = VOXHOM_BC_PLATES */
    VOXHOM_SPELL_COMMAND_LINE, /* --bc plates */
    VOXHOM_SPELL_PYTHON,       /* bc="plates" */
    VOXHOM_SPELL_PARAVIEW      /* Boundaries: plates */
} voxhom_spelling;

/* The words for the values of an enumeration, in order and ending with NULL, under the name of its
 * option on the command line: "bc" gives "periodic" and "plates". NULL for any other name. */
VOXHOM_API const char *const *voxhom_choices(const char *option);

/* The bytes that this process may still take, as a value for memory_limit; UINT64_MAX if
 * unknown. */
VOXHOM_API uint64_t voxhom_memory_available(void);

/* ---- The phase grid ---- */

/* The type of an array's elements, in the machine's byte order. */
typedef enum voxhom_type {
    VOXHOM_UINT8,
    VOXHOM_INT8,
    VOXHOM_UINT16,
    VOXHOM_INT16,
    VOXHOM_UINT32,
    VOXHOM_INT32,
    VOXHOM_UINT64,
    VOXHOM_INT64,
    VOXHOM_FLOAT32,
    VOXHOM_FLOAT64
} voxhom_type;

#define VOXHOM_MAX_PHASES 256
#define VOXHOM_MAX_LABELS 65536

/* One label from 0 to 65535 per voxel. Up to VOXHOM_MAX_PHASES different ones are held in one byte,
 * and more in two. */
typedef struct voxhom_grid voxhom_grid;

/* Makes a grid whose slices are yet to be set. The voxel's edges may be in any one unit; NULL
 * stands for cubes of edge 1. */
VOXHOM_API voxhom_status voxhom_grid_create(const int64_t size[3], const double voxel_size[3],
                                            voxhom_grid **grid, voxhom_error *error);
VOXHOM_API void voxhom_grid_destroy(voxhom_grid *grid);

/* Copies `count` slices of labels, VOXHOM_UINT8 or VOXHOM_UINT16, to z = first and onward. Threads
 * may set different slices at once. Not to be called while a solver of this grid exists. */
VOXHOM_API voxhom_status voxhom_grid_set_slices(voxhom_grid *grid, int64_t first, int64_t count,
                                                const void *labels, voxhom_type type,
                                                voxhom_error *error);

/* The reverse. VOXHOM_UINT8 serves only where every label of the grid is below 256. */
VOXHOM_API voxhom_status voxhom_grid_get_slices(const voxhom_grid *grid, int64_t first,
                                                int64_t count, void *labels, voxhom_type type,
                                                voxhom_error *error);

/* Three numbers each, x, y and z, that live as long as the grid. */
VOXHOM_API const int64_t *voxhom_grid_size(const voxhom_grid *grid);
VOXHOM_API const double *voxhom_grid_voxel_size(const voxhom_grid *grid);

/* Returns how many different labels are present, and lists the lowest `capacity` of them,
 * ascending, with their numbers of voxels. */
VOXHOM_API int voxhom_grid_labels(const voxhom_grid *grid, int capacity, uint16_t *labels,
                                  int64_t *voxels);

/* The same with a capacity of VOXHOM_MAX_PHASES, but returns how many it has listed. */
VOXHOM_API int voxhom_grid_census(const voxhom_grid *grid, uint16_t labels[VOXHOM_MAX_PHASES],
                                  int64_t voxels[VOXHOM_MAX_PHASES]);

/* Says how many metres the unit of the voxel size is: 1e-6 for micrometres, or 0, as at first, if
 * that is not known. Interface resistances and permeabilities need it. */
VOXHOM_API voxhom_status voxhom_grid_set_length_unit(voxhom_grid *grid, double metres,
                                                     voxhom_error *error);

/* For grey values that are not labels themselves: label i stands for values[i]. They are copied. */
VOXHOM_API voxhom_status voxhom_grid_set_grey_values(voxhom_grid *grid, const double *values,
                                                     int count, voxhom_error *error);

/* Gives fibres their directions, which are then not found from the labels: x, y and z for each
 * voxel, as VOXHOM_FLOAT32 or VOXHOM_FLOAT64. Length and sign do not matter. They are kept to half
 * a degree. Otherwise as voxhom_grid_set_slices. */
VOXHOM_API voxhom_status voxhom_grid_set_directions(voxhom_grid *grid, int64_t first, int64_t count,
                                                    const void *vectors, voxhom_type type,
                                                    voxhom_error *error);

/* A new grid of `size` voxels: from `first`, every step[axis]-th along each axis. Its voxels are
 * that many times longer. NULL for `step` takes them all. */
VOXHOM_API voxhom_status voxhom_grid_extract(const voxhom_grid *grid, const int64_t first[3],
                                             const int64_t size[3], const int step[3],
                                             voxhom_grid **part, voxhom_error *error);

/* ---- The materials ---- */

/* Rules that give labels their material. The kind of rule chooses the property to compute. */
typedef struct voxhom_materials voxhom_materials;

/* A property that voxhom computes. Static. Grows. */
typedef struct voxhom_property {
    const char *name;       /* "conductivity" */
    const char *title;      /* "Conductivity" */
    const char *symbol;     /* "K" */
    const char *rule;       /* the kind of rule that chooses it */
    const char *rule_title; /* what that gives a phase, as a heading: "Conductivity" */
    int component_count;
    const char *const *components; /* of a load, which are also the unit loads: "x", "y", "z" */
    const char *load_name, *response_name; /* the two means of a solve: "e0" and "mean_j" */
    double default_tolerance;
    int order; /* the error of a grid goes with the voxel size to this power */
} voxhom_property;

VOXHOM_API voxhom_status voxhom_materials_create(voxhom_spelling spelling,
                                                 voxhom_materials **materials, voxhom_error *error);
VOXHOM_API void voxhom_materials_destroy(voxhom_materials *materials);

/* Adds rules as the command line takes them. `kind` is the long option without its dashes:
 * ("conductivity", "0=0.026 90-255=12,12,3 rest=0"), ("interface", "0:1=3e-6"). */
VOXHOM_API voxhom_status voxhom_materials_parse(voxhom_materials *materials, const char *kind,
                                                const char *text, voxhom_error *error);

/* The same for one rule whose numbers are at hand. `labels` is "7", "90-255" or "rest", and two of
 * those for an interface: "0:1-9". A map takes NULL, and each point's two numbers in turn. */
VOXHOM_API voxhom_status voxhom_materials_add(voxhom_materials *materials, const char *kind,
                                              const char *labels, const double *values, int count,
                                              voxhom_error *error);

/* The same for the contents of a CSV file. `kind` is "materials", "k-map" or "porosity-map". */
VOXHOM_API voxhom_status voxhom_materials_read(voxhom_materials *materials, const char *kind,
                                               const void *bytes, size_t length,
                                               voxhom_error *error);

/* Chooses a property by its name, so that a table's columns for the others are left out. To be
 * called before the rules. */
VOXHOM_API voxhom_status voxhom_materials_choose(voxhom_materials *materials, const char *property,
                                                 voxhom_error *error);

/* What the rules so far choose; conductivity while there are none. */
VOXHOM_API const voxhom_property *voxhom_materials_property(const voxhom_materials *materials);

/* Reads the names of that property's unit loads, as "x,z", into a value for
 * voxhom_options.loads. */
VOXHOM_API voxhom_status voxhom_materials_loads(const voxhom_materials *materials, const char *text,
                                                unsigned *loads, voxhom_error *error);

/* ---- The problem ---- */

/* The conductivity of one label: xx, yy, zz, yz, xz, xy. Positive definite, or all 0. */
typedef struct voxhom_phase {
    int label;
    double conductivity[6];
} voxhom_phase;

typedef enum voxhom_boundary {
    VOXHOM_BC_PERIODIC, /* the grid is the unit cell of a periodic medium */
    VOXHOM_BC_PLATES    /* Dirichlet conditions on the two outer faces across the load */
} voxhom_boundary;

typedef enum voxhom_sides {
    VOXHOM_SIDES_SEALED, /* mirrors: no flux crosses them (Neumann), and a solid slides */
    VOXHOM_SIDES_PERIODIC,
    VOXHOM_SIDES_FREE /* of a solid: a compression test, which gives Young's modulus alone */
} voxhom_sides;

typedef enum voxhom_scheme {
    VOXHOM_SCHEME_AUTO,    /* fv, or fe for fibres and off-diagonal entries */
    VOXHOM_SCHEME_FV,      /* finite volumes, seven points */
    VOXHOM_SCHEME_FE,      /* trilinear elements on the voxels' corners */
    VOXHOM_SCHEME_SPECTRAL /* trigonometric collocation: periodic, and without insulators */
} voxhom_scheme;

typedef enum voxhom_method {
    VOXHOM_METHOD_CG,    /* conjugate gradients on the projected subspace */
    VOXHOM_METHOD_BASIC, /* for comparison: the fixed-point scheme of Moulinec and Suquet, */
    VOXHOM_METHOD_CG_LS, /* CG on the Lippmann-Schwinger system I + B, */
    VOXHOM_METHOD_BICG   /* and BiCG on it */
} voxhom_method;

typedef enum voxhom_preconditioner {
    VOXHOM_PRECOND_AUTO,
    VOXHOM_PRECOND_FFT,
    VOXHOM_PRECOND_MULTIGRID
} voxhom_preconditioner;

typedef enum voxhom_stop {
    VOXHOM_STOP_TENSOR,  /* the iteration error of Kij is at most tolerance * sqrt(Kii Kjj) */
    VOXHOM_STOP_RESIDUAL /* the projected residual has fallen to tolerance times its first value */
} voxhom_stop;

typedef enum voxhom_area {
    VOXHOM_AREA_TRUE, /* an interface has the area of the smooth surface */
    VOXHOM_AREA_VOXEL /* that of the voxels' faces */
} voxhom_area;

enum {
    VOXHOM_LOAD_X = 1,
    VOXHOM_LOAD_Y = 2,
    VOXHOM_LOAD_Z = 4,
    VOXHOM_LOAD_XX = 1, /* the unit strains, in Voigt's order */
    VOXHOM_LOAD_YY = 2,
    VOXHOM_LOAD_ZZ = 4,
    VOXHOM_LOAD_YZ = 8,
    VOXHOM_LOAD_XZ = 16,
    VOXHOM_LOAD_XY = 32
};

/* Where a run stands. Grows. */
typedef struct voxhom_progress {
    int solve, solves;     /* this one, from 0, of so many: the loads, then those for the bounds */
    int axis;              /* of the unit load, from 0; -1 for a prescribed load */
    bool for_bounds;       /* whether this solve serves the bounds alone */
    int64_t iteration;     /* done in this solve */
    double error_estimate; /* what the tolerance is compared with; infinite until it is known */
    double fraction;       /* of the whole run, from 0 to 1: a forecast that never falls */
    const char *load;      /* its name */
} voxhom_progress;

/* Called before each solve and after each iteration, on the thread that called voxhom_solver_run.
 * Returns true to go on, false to cancel. */
typedef bool (*voxhom_progress_callback)(const voxhom_progress *progress, void *context);

typedef struct voxhom_solver voxhom_solver;

/* Called once for each finished load, on the same thread. Its fields may be read during the call,
 * even without keep_fields. Returns true to go on, false to cancel. */
typedef bool (*voxhom_load_callback)(const voxhom_solver *solver, int load, void *context);

/* Start from VOXHOM_OPTIONS_INIT. Grows: struct_size tells the library which members you know. */
typedef struct voxhom_options {
    size_t struct_size;
    double tolerance; /* 0 for the property's default, except with voxhom_solver_create */
    double omega;     /* reference medium (1 - omega) kmin + omega kmax of the comparison methods */
    voxhom_boundary boundary;
    voxhom_sides sides; /* with plates */
    voxhom_scheme scheme;
    voxhom_method method;
    voxhom_preconditioner preconditioner;
    voxhom_stop stop;
    unsigned loads;         /* a sum of VOXHOM_LOAD_*; 0 for all, or for a core's axis */
    int threads;            /* 0 for as many as OpenMP offers */
    double e0[3];           /* unless all 0: the one field to solve for, in place of the loads */
    int64_t max_iterations; /* per load; 0 for the default */
    uint64_t memory_limit;  /* bytes that the solver may add to the process; 0 for no limit */
    int outside_label;      /* with has_outside: the voxels round a cylindrical core */
    bool has_outside;
    bool bounds;      /* also bracket the exact Kii of the voxel geometry */
    bool keep_fields; /* keep what voxhom_solver_field needs */
    voxhom_progress_callback progress;
    void *progress_context;
    voxhom_spelling spelling;
    voxhom_load_callback load_finished; /* with progress_context */
    bool trust_box; /* do not look for air round the specimen: a segmenter has, or there is none */
    voxhom_area interface_area;
    double strain[6]; /* as e0, for stiffness: xx, yy, zz, yz, xz, xy, with engineering shear */
    double drop[3];   /* as e0, for permeability: minus the pressure gradient, over the viscosity */
} voxhom_options;

#define VOXHOM_OPTIONS_INIT                                                                        \
    {                                                                                              \
        .struct_size = sizeof(voxhom_options), .tolerance = 1e-6, .omega = 0.5                     \
    }

/* ---- The result: read-only, owned by its solver. NaN stands for what was not computed. ---- */

/* Grows. */
typedef struct voxhom_phase_result {
    int label;
    int64_t voxels;
    double fraction; /* of the sample; 0 for the outside label, which is not part of it */
    double conductivity[6];
    bool is_outside;
    const double *constants; /* of its material, as the property's kind of rule takes them */
    int constant_count;
    int short_count;   /* the first so many are enough for a rule: 1 for an isotropic conductor */
    double grey_value; /* where a map has made the material from that */
    double porosity;   /* where the materials give any */
    double fibre[2];   /* along and across; `conductivity` is then the mean over the directions */
} voxhom_phase_result;

/* Grows. */
typedef struct voxhom_load_result {
    int axis; /* of the unit load, from 0; -1 for a prescribed load */
    double e0[3];
    double mean_j[3];
    bool finished;  /* false before the run, and where it was cancelled first */
    bool converged; /* finished, and within the tolerance */
    int64_t iterations;
    double error_estimate; /* the last value that the tolerance was compared with */
    const double *history; /* that value after each of the iterations */
    double seconds;
    const char *name;                /* of the unit load, or the property's load_name */
    double load[6], response[6];     /* e0 and mean_j, for any property */
    double value;                    /* the diagonal entry that a unit load gives */
    char value_name[8];              /* "Kxx" */
    double value_lower, value_upper; /* bounds on it from the fractions alone */
} voxhom_load_result;

/* A named part of the result: a number, a list or a matrix. Grows. */
typedef struct voxhom_quantity {
    const char *name;  /* its JSON key; "wiener.lower" is a member of the group "wiener" */
    const char *title; /* for people */
    int rows, columns; /* a list has no rows, and a number has neither */
    const char *const *row_names, *const *column_names;
    const double *values; /* row by row */
    bool is_null;         /* as a whole it was not computed, or does not exist for this sample */
    uint64_t hidden;      /* bit i: values[i] has no meaning for this sample, so do not show it */
    int length_power;     /* its unit is that of the voxel size to this power */
    bool is_keyed;        /* in JSON its rows and columns are objects with their names as keys */
} voxhom_quantity;

/* A local field. Grows. */
typedef struct voxhom_field_info {
    const char *name;  /* as in the fields file: "j_load_x" */
    const char *kind;  /* without the load: "j" */
    const char *title; /* for a picture of its magnitude; NULL where that would say little */
    int load;          /* in result->loads; -1 for a field that belongs to none */
    int components;
    voxhom_type type;    /* VOXHOM_FLOAT32, unless the units in use take it beyond that range */
    bool is_main_vector; /* to draw as streamlines, or to deform the solid by */
    bool is_signed;      /* one component, whose 0 is no special value */
    int shear_factor;    /* of six components in Voigt's order: the last three over the tensor's */
} voxhom_field_info;

/* Grows. */
typedef struct voxhom_result {
    /* Known once the solver is created. */
    const voxhom_options *settings; /* with every automatic choice and default resolved */
    bool double_precision;          /* a run may raise it, when single precision falls short */
    uint64_t memory_estimate;       /* bytes that the run adds at its peak, the grid not counted */
    int phase_count;
    const voxhom_phase_result *const *phases; /* those present, by ascending label */
    int load_count;
    const voxhom_load_result *const *loads;
    double porosity;                         /* by the phases' own; else the share that conducts */
    double wiener_lower[3], wiener_upper[3]; /* bounds on Kii from the fractions alone */
    double hashin_shtrikman_lower, hashin_shtrikman_upper; /* for isotropic phases and media */

    /* Known after the run. */
    double tensor[3][3];         /* entry ij needs loads i and j; plates give the diagonal only */
    double principal_values[3];  /* descending, where the tensor is complete */
    double principal_axes[3][3]; /* row i is the unit vector of value i */
    double bounds_lower[3], bounds_upper[3];
    double tortuosity[3];         /* (sum of fraction * kii) / Kii; infinite without a path */
    double formation_factor[3];   /* kii / Kii, where one conductivity alone is not 0 */
    double connected_fraction[3]; /* the share of the sample in clusters that carry this load */
    int warning_count;
    const char *const *warnings;

    /* For every property; the members from wiener_lower to formation_factor are conductivity's.
     * The lists are known once the solver is created, and the first quantity is the property. */
    const voxhom_property *property;
    int quantity_count;
    const voxhom_quantity *const *quantities;
    int field_count;
    const voxhom_field_info *const *fields;
} voxhom_result;

/* The quantity of this name, or NULL. */
VOXHOM_API const voxhom_quantity *voxhom_result_quantity(const voxhom_result *result,
                                                         const char *name);

/* ---- The solver ---- */

/* Checks the problem and plans the run, which is quick. The grid must outlive the solver; materials
 * and options (NULL for the defaults) are copied. Every label present needs a rule, except the
 * outside label. A rule that no voxel uses draws a warning. */
VOXHOM_API voxhom_status voxhom_solver_create_with(const voxhom_grid *grid,
                                                   const voxhom_materials *materials,
                                                   const voxhom_options *options,
                                                   voxhom_solver **solver, voxhom_error *error);

/* The same with the materials of another solver, which must outlive it, and without that warning:
 * for a part of its grid. */
VOXHOM_API voxhom_status voxhom_solver_create_like(const voxhom_solver *model,
                                                   const voxhom_grid *grid,
                                                   const voxhom_options *options,
                                                   voxhom_solver **solver, voxhom_error *error);

/* The same for conductivities given label by label. Those of absent labels are checked, then
 * ignored. */
VOXHOM_API voxhom_status voxhom_solver_create(const voxhom_grid *grid, const voxhom_phase *phases,
                                              size_t phase_count, const voxhom_options *options,
                                              voxhom_solver **solver, voxhom_error *error);
VOXHOM_API void voxhom_solver_destroy(voxhom_solver *solver);

/* Solves every load; once per solver. After VOXHOM_NOT_CONVERGED and VOXHOM_CANCELLED too, the
 * result holds all that the finished loads give. */
VOXHOM_API voxhom_status voxhom_solver_run(voxhom_solver *solver, voxhom_error *error);

VOXHOM_API const voxhom_result *voxhom_solver_result(const voxhom_solver *solver);
VOXHOM_API const voxhom_grid *voxhom_solver_grid(const voxhom_solver *solver);

/* Computes `count` slices, from z = first, of result->fields[field], as VOXHOM_FLOAT32 or
 * VOXHOM_FLOAT64. Needs keep_fields and a finished load. Voxels that do not carry the load hold 0,
 * or NaN in a potential, a displacement or a pressure. */
VOXHOM_API voxhom_status voxhom_solver_read_field(const voxhom_solver *solver, int field,
                                                  int64_t first, int64_t count, void *values,
                                                  voxhom_type type, voxhom_error *error);

/* The same for a box of `size` voxels from `first`. */
VOXHOM_API voxhom_status voxhom_solver_read_box(const voxhom_solver *solver, int field,
                                                const int64_t first[3], const int64_t size[3],
                                                void *values, voxhom_type type,
                                                voxhom_error *error);

typedef enum voxhom_field {
    VOXHOM_FIELD_E,        /* three numbers per voxel */
    VOXHOM_FIELD_J,        /* three numbers per voxel */
    VOXHOM_FIELD_POTENTIAL /* one: -e0.x plus the fluctuation, x in the voxel size's unit */
} voxhom_field;

/* The same for a field of conduction under result->loads[load]. */
VOXHOM_API voxhom_status voxhom_solver_field(const voxhom_solver *solver, int load,
                                             voxhom_field field, int64_t first, int64_t count,
                                             void *values, voxhom_type type, voxhom_error *error);

#ifdef __cplusplus
}
#endif

#endif
