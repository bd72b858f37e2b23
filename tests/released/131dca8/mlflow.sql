BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('f4a9b2c7d1e6');
CREATE TABLE "assessments" (
	assessment_id VARCHAR(50) NOT NULL, 
	trace_id VARCHAR(50) NOT NULL, 
	name VARCHAR(250) NOT NULL, 
	assessment_type VARCHAR(20) NOT NULL, 
	value TEXT NOT NULL, 
	error TEXT, 
	created_timestamp BIGINT NOT NULL, 
	last_updated_timestamp BIGINT NOT NULL, 
	source_type VARCHAR(50) NOT NULL, 
	source_id VARCHAR(250), 
	run_id VARCHAR(32), 
	span_id VARCHAR(50), 
	rationale TEXT, 
	overrides VARCHAR(50), 
	valid BOOLEAN NOT NULL, 
	assessment_metadata TEXT, 
	experiment_id INTEGER, 
	trace_timestamp_ms BIGINT, 
	aggregate_value FLOAT, 
	is_numeric_value BOOLEAN DEFAULT 0 NOT NULL, 
	CONSTRAINT assessments_pk PRIMARY KEY (assessment_id), 
	CONSTRAINT fk_assessments_trace_id FOREIGN KEY(trace_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE budget_policies (
	budget_policy_id VARCHAR(36) NOT NULL, 
	budget_unit VARCHAR(32) NOT NULL, 
	budget_amount FLOAT NOT NULL, 
	duration_unit VARCHAR(32) NOT NULL, 
	duration_value INTEGER NOT NULL, 
	target_scope VARCHAR(32) NOT NULL, 
	budget_action VARCHAR(32) NOT NULL, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, target_value VARCHAR(255), 
	CONSTRAINT budget_policies_pk PRIMARY KEY (budget_policy_id)
);
CREATE TABLE "datasets" (
	dataset_uuid VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(500) NOT NULL, 
	digest VARCHAR(36) NOT NULL, 
	dataset_source_type VARCHAR(36) NOT NULL, 
	dataset_source TEXT NOT NULL, 
	dataset_schema TEXT, 
	dataset_profile TEXT, 
	CONSTRAINT dataset_pk PRIMARY KEY (experiment_id, name, digest), 
	CONSTRAINT fk_datasets_experiment_id_experiments FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE
);
INSERT INTO "datasets" VALUES('2a79e01e4a9442a19b0c3f3d4037d402',1,'simulated','0b37b6ef','local','{"uri": "simulated"}',NULL,'{"n_trials": 36, "n_subjects": 3, "classes": ["left_hand", "right_hand"], "sfreq": 160.0}');
INSERT INTO "datasets" VALUES('d577cc38a90546faa8ff3b53b0ca3f07',1,'simulated','7ec9cd7f','local','{"uri": "simulated"}',NULL,'{"n_trials": 36, "n_subjects": 3, "classes": ["left_hand", "right_hand"], "sfreq": 160.0}');
INSERT INTO "datasets" VALUES('2b7dd58634674e68a7624c9dbed50dc7',1,'simulated','ef54ed60','local','{"uri": "simulated"}',NULL,'{"n_trials": 36, "n_subjects": 3, "classes": ["left_hand", "right_hand"], "sfreq": 160.0}');
INSERT INTO "datasets" VALUES('0550f9f5420f4a38bc7d602761a02539',1,'simulated','cd0c86c9','local','{"uri": "simulated"}',NULL,'{"n_trials": 36, "n_subjects": 3, "classes": ["left_hand", "right_hand"], "sfreq": 160.0}');
INSERT INTO "datasets" VALUES('2f22ad1d9388433780ddecc01e60a3a5',1,'simulated','1d9f9c76','local','{"uri": "simulated"}',NULL,'{"n_trials": 36, "n_subjects": 3, "classes": ["left_hand", "right_hand"], "sfreq": 160.0}');
INSERT INTO "datasets" VALUES('d3824af6a080400a98d93c4790bcf8cd',1,'recordings','dcb7f867','local','{"uri": "recordings"}',NULL,'{"n_trials": 48, "n_subjects": 4, "classes": ["left_hand", "right_hand"], "sfreq": 128.0}');
CREATE TABLE endpoint_bindings (
	endpoint_id VARCHAR(36) NOT NULL, 
	resource_type VARCHAR(50) NOT NULL, 
	resource_id VARCHAR(255) NOT NULL, 
	created_at BIGINT NOT NULL, 
	created_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), display_name VARCHAR(255), 
	CONSTRAINT endpoint_bindings_pk PRIMARY KEY (endpoint_id, resource_type, resource_id), 
	CONSTRAINT fk_endpoint_bindings_endpoint_id FOREIGN KEY(endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE CASCADE
);
CREATE TABLE endpoint_model_mappings (
	mapping_id VARCHAR(36) NOT NULL, 
	endpoint_id VARCHAR(36) NOT NULL, 
	model_definition_id VARCHAR(36) NOT NULL, 
	weight FLOAT NOT NULL, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, linkage_type VARCHAR(64) DEFAULT 'PRIMARY' NOT NULL, fallback_order INTEGER, 
	CONSTRAINT endpoint_model_mappings_pk PRIMARY KEY (mapping_id), 
	CONSTRAINT fk_endpoint_model_mappings_endpoint_id FOREIGN KEY(endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE CASCADE, 
	CONSTRAINT fk_endpoint_model_mappings_model_definition_id FOREIGN KEY(model_definition_id) REFERENCES model_definitions (model_definition_id)
);
CREATE TABLE endpoint_tags (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(5000), 
	endpoint_id VARCHAR(36) NOT NULL, 
	CONSTRAINT endpoint_tag_pk PRIMARY KEY ("key", endpoint_id), 
	CONSTRAINT fk_endpoint_tags_endpoint_id FOREIGN KEY(endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE CASCADE
);
CREATE TABLE "endpoints" (
	endpoint_id VARCHAR(36) NOT NULL, 
	name VARCHAR(255), 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	routing_strategy VARCHAR(64), 
	fallback_config_json TEXT, 
	experiment_id INTEGER, 
	usage_tracking BOOLEAN DEFAULT '0' NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT endpoints_pk PRIMARY KEY (endpoint_id), 
	CONSTRAINT fk_endpoints_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE SET NULL, 
	CONSTRAINT uq_endpoints_workspace_name UNIQUE (workspace, name)
);
CREATE TABLE entity_associations (
	association_id VARCHAR(36) NOT NULL, 
	source_type VARCHAR(36) NOT NULL, 
	source_id VARCHAR(36) NOT NULL, 
	destination_type VARCHAR(36) NOT NULL, 
	destination_id VARCHAR(36) NOT NULL, 
	created_time BIGINT, 
	CONSTRAINT entity_associations_pk PRIMARY KEY (source_type, source_id, destination_type, destination_id)
);
CREATE TABLE "evaluation_dataset_records" (
	dataset_record_id VARCHAR(36) NOT NULL, 
	dataset_id VARCHAR(36) NOT NULL, 
	inputs JSON NOT NULL, 
	expectations JSON, 
	tags JSON, 
	source JSON, 
	source_id VARCHAR(36), 
	source_type VARCHAR(255), 
	created_time BIGINT, 
	last_update_time BIGINT, 
	created_by VARCHAR(255), 
	last_updated_by VARCHAR(255), 
	input_hash VARCHAR(64) NOT NULL, outputs JSON, 
	CONSTRAINT evaluation_dataset_records_pk PRIMARY KEY (dataset_record_id), 
	CONSTRAINT fk_evaluation_dataset_records_dataset_id FOREIGN KEY(dataset_id) REFERENCES evaluation_datasets (dataset_id) ON DELETE CASCADE, 
	CONSTRAINT unique_dataset_input UNIQUE (dataset_id, input_hash)
);
CREATE TABLE evaluation_dataset_tags (
	dataset_id VARCHAR(36) NOT NULL, 
	"key" VARCHAR(255) NOT NULL, 
	value VARCHAR(5000), 
	CONSTRAINT evaluation_dataset_tags_pk PRIMARY KEY (dataset_id, "key"), 
	CONSTRAINT fk_evaluation_dataset_tags_dataset_id FOREIGN KEY(dataset_id) REFERENCES evaluation_datasets (dataset_id) ON DELETE CASCADE
);
CREATE TABLE "evaluation_datasets" (
	dataset_id VARCHAR(36) NOT NULL, 
	name VARCHAR(255) NOT NULL, 
	schema TEXT, 
	profile TEXT, 
	digest VARCHAR(64), 
	created_time BIGINT, 
	last_update_time BIGINT, 
	created_by VARCHAR(255), 
	last_updated_by VARCHAR(255), 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT evaluation_datasets_pk PRIMARY KEY (dataset_id)
);
CREATE TABLE "experiment_tags" (
	"key" VARCHAR(250) NOT NULL, 
	value TEXT, 
	experiment_id INTEGER NOT NULL, 
	CONSTRAINT experiment_tag_pk PRIMARY KEY ("key", experiment_id), 
	FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id)
);
INSERT INTO "experiment_tags" VALUES('mlflow.experimentKind','custom_model_development',1);
CREATE TABLE "experiments" (
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	artifact_location VARCHAR(256), 
	lifecycle_stage VARCHAR(32), 
	creation_time BIGINT, 
	last_update_time BIGINT, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT experiment_pk PRIMARY KEY (experiment_id), 
	CONSTRAINT experiments_lifecycle_stage CHECK (lifecycle_stage IN ('active', 'deleted')), 
	CONSTRAINT uq_experiments_workspace_name UNIQUE (workspace, name)
);
INSERT INTO "experiments" VALUES(0,'Default','/FIXTURES/mlruns/0','active',1798161707593,1798161707593,'default');
INSERT INTO "experiments" VALUES(1,'mibench','file:///FIXTURES/mlartifacts','active',1798161707693,1798161707693,'default');
CREATE TABLE guardrail_configs (
	endpoint_id VARCHAR(36) NOT NULL, 
	guardrail_id VARCHAR(36) NOT NULL, 
	execution_order INTEGER, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT guardrail_configs_pk PRIMARY KEY (endpoint_id, guardrail_id), 
	CONSTRAINT fk_guardrail_configs_endpoint_id FOREIGN KEY(endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE CASCADE, 
	CONSTRAINT fk_guardrail_configs_guardrail_id FOREIGN KEY(guardrail_id) REFERENCES guardrails (guardrail_id) ON DELETE CASCADE
);
CREATE TABLE guardrails (
	guardrail_id VARCHAR(36) NOT NULL, 
	name VARCHAR(255) NOT NULL, 
	scorer_id VARCHAR(36) NOT NULL, 
	scorer_version INTEGER NOT NULL, 
	stage VARCHAR(32) NOT NULL, 
	action VARCHAR(32) NOT NULL, 
	action_endpoint_id VARCHAR(36), 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT guardrails_pk PRIMARY KEY (guardrail_id), 
	CONSTRAINT fk_guardrails_scorer_version FOREIGN KEY(scorer_id, scorer_version) REFERENCES scorer_versions (scorer_id, scorer_version), 
	CONSTRAINT fk_guardrails_action_endpoint_id FOREIGN KEY(action_endpoint_id) REFERENCES endpoints (endpoint_id) ON DELETE SET NULL
);
CREATE TABLE input_tags (
	input_uuid VARCHAR(36) NOT NULL, 
	name VARCHAR(255) NOT NULL, 
	value VARCHAR(500) NOT NULL, 
	CONSTRAINT input_tags_pk PRIMARY KEY (input_uuid, name)
);
INSERT INTO "input_tags" VALUES('c028938ee0e24256bc5109673a115aa1','mlflow.data.context','evaluation');
INSERT INTO "input_tags" VALUES('d119ee876b504d1d882aecdd8740bf69','mlflow.data.context','evaluation');
INSERT INTO "input_tags" VALUES('b4b719c1bb3e4862b2b8ee60678644c8','mlflow.data.context','evaluation');
INSERT INTO "input_tags" VALUES('fd0492016977408fb5af0df7cf2baf94','mlflow.data.context','evaluation');
INSERT INTO "input_tags" VALUES('69aea520e0f94c5092966bd1d106025f','mlflow.data.context','evaluation');
INSERT INTO "input_tags" VALUES('3f26537e5d9245699cb9e19310e4a586','mlflow.data.context','evaluation');
INSERT INTO "input_tags" VALUES('88520cc3991446278f8bbb44149f9fa5','mlflow.data.context','evaluation');
INSERT INTO "input_tags" VALUES('cdf9b6b212c14a70bd2fbbb8dcd5bc02','mlflow.data.context','evaluation');
INSERT INTO "input_tags" VALUES('e76f52ddae7749569847f637acf31d5c','mlflow.data.context','evaluation');
INSERT INTO "input_tags" VALUES('440b67e9a0a742cd841ab61664314094','mlflow.data.context','evaluation');
INSERT INTO "input_tags" VALUES('6f9b31363b5d4abdbec0ecae0a7eadc8','mlflow.data.context','evaluation');
INSERT INTO "input_tags" VALUES('1de1e1982264406e8e5dba0da133cea5','mlflow.data.context','evaluation');
INSERT INTO "input_tags" VALUES('8fea4f9ee6e84b3988ae899d33819d4b','mlflow.data.context','evaluation');
INSERT INTO "input_tags" VALUES('b00b47ac04f24c7dab058a9c4c73340a','mlflow.data.context','evaluation');
CREATE TABLE inputs (
	input_uuid VARCHAR(36) NOT NULL, 
	source_type VARCHAR(36) NOT NULL, 
	source_id VARCHAR(36) NOT NULL, 
	destination_type VARCHAR(36) NOT NULL, 
	destination_id VARCHAR(36) NOT NULL, step BIGINT DEFAULT '0' NOT NULL, 
	CONSTRAINT inputs_pk PRIMARY KEY (source_type, source_id, destination_type, destination_id)
);
INSERT INTO "inputs" VALUES('5d6374e1af574da486fc966bb863a9ea','RUN_OUTPUT','1eddc1972efc458cb336fdf563621e82','MODEL_OUTPUT','m-3ca37d50ef1c40fc8479d02c8b48e59d',0);
INSERT INTO "inputs" VALUES('c028938ee0e24256bc5109673a115aa1','DATASET','2a79e01e4a9442a19b0c3f3d4037d402','RUN','bb3114486f894fb6b78f4a480ef191d9',0);
INSERT INTO "inputs" VALUES('d119ee876b504d1d882aecdd8740bf69','DATASET','2a79e01e4a9442a19b0c3f3d4037d402','RUN','c2acef9e6f6f497893d039bb0dd4ecf6',0);
INSERT INTO "inputs" VALUES('b4b719c1bb3e4862b2b8ee60678644c8','DATASET','2a79e01e4a9442a19b0c3f3d4037d402','RUN','f7ca81049eda4f7abad9319ea25ad244',0);
INSERT INTO "inputs" VALUES('fd0492016977408fb5af0df7cf2baf94','DATASET','d577cc38a90546faa8ff3b53b0ca3f07','RUN','ea8b2b8a58fa48908a1def522da8d4d5',0);
INSERT INTO "inputs" VALUES('69aea520e0f94c5092966bd1d106025f','DATASET','d577cc38a90546faa8ff3b53b0ca3f07','RUN','1cc8aa192cd543da882d90f8b57eb0d5',0);
INSERT INTO "inputs" VALUES('3f26537e5d9245699cb9e19310e4a586','DATASET','d577cc38a90546faa8ff3b53b0ca3f07','RUN','be0b8971af2f4eef9253ad933ca6dfee',0);
INSERT INTO "inputs" VALUES('88520cc3991446278f8bbb44149f9fa5','DATASET','d577cc38a90546faa8ff3b53b0ca3f07','RUN','4febfe30ad35408296475f4142f83172',0);
INSERT INTO "inputs" VALUES('cdf9b6b212c14a70bd2fbbb8dcd5bc02','DATASET','2b7dd58634674e68a7624c9dbed50dc7','RUN','8d1dc3049ee04924ae5368fedfff961d',0);
INSERT INTO "inputs" VALUES('e76f52ddae7749569847f637acf31d5c','DATASET','0550f9f5420f4a38bc7d602761a02539','RUN','c2051753b5cd4b6fa5233d996d8813b7',0);
INSERT INTO "inputs" VALUES('440b67e9a0a742cd841ab61664314094','DATASET','2b7dd58634674e68a7624c9dbed50dc7','RUN','d34b832705764d39b6c1ec6431753fb0',0);
INSERT INTO "inputs" VALUES('6f9b31363b5d4abdbec0ecae0a7eadc8','DATASET','0550f9f5420f4a38bc7d602761a02539','RUN','f28657c9d8f44b49949ae809682312d4',0);
INSERT INTO "inputs" VALUES('1de1e1982264406e8e5dba0da133cea5','DATASET','2f22ad1d9388433780ddecc01e60a3a5','RUN','f949ad1aa1c44b8c9854318c6724477f',0);
INSERT INTO "inputs" VALUES('8fea4f9ee6e84b3988ae899d33819d4b','DATASET','d3824af6a080400a98d93c4790bcf8cd','RUN','cb0caf85730f437199edd21465abea65',0);
INSERT INTO "inputs" VALUES('b00b47ac04f24c7dab058a9c4c73340a','DATASET','d577cc38a90546faa8ff3b53b0ca3f07','RUN','5d3b184728f24acd926973a26268e491',0);
CREATE TABLE issue_categories (
	issue_id VARCHAR(36) NOT NULL, 
	category_hash VARCHAR(64) NOT NULL, 
	category TEXT NOT NULL, 
	CONSTRAINT issue_categories_pk PRIMARY KEY (issue_id, category_hash), 
	CONSTRAINT fk_issue_categories_issue_id FOREIGN KEY(issue_id) REFERENCES issues (issue_id) ON DELETE CASCADE
);
CREATE TABLE issues (
	issue_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(250) NOT NULL, 
	description TEXT NOT NULL, 
	status VARCHAR(50) NOT NULL, 
	severity VARCHAR(50), 
	root_causes TEXT, 
	source_run_id VARCHAR(32), 
	categories TEXT, 
	created_timestamp BIGINT NOT NULL, 
	last_updated_timestamp BIGINT NOT NULL, 
	created_by VARCHAR(255), last_seen_timestamp BIGINT, last_updated_by VARCHAR(255), metadata TEXT, 
	CONSTRAINT issues_pk PRIMARY KEY (issue_id), 
	CONSTRAINT fk_issues_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE, 
	CONSTRAINT fk_issues_source_run_id FOREIGN KEY(source_run_id) REFERENCES runs (run_uuid) ON DELETE SET NULL
);
CREATE TABLE job_locks (
	lock_key VARCHAR(255) NOT NULL, 
	job_id VARCHAR(36) NOT NULL, 
	acquired_at BIGINT NOT NULL, 
	CONSTRAINT job_locks_pk PRIMARY KEY (lock_key), 
	CONSTRAINT fk_job_locks_job_id FOREIGN KEY(job_id) REFERENCES jobs (id) ON DELETE CASCADE
);
CREATE TABLE "jobs" (
	id VARCHAR(36) NOT NULL, 
	creation_time BIGINT NOT NULL, 
	job_name VARCHAR(500) NOT NULL, 
	params TEXT NOT NULL, 
	timeout FLOAT, 
	status INTEGER NOT NULL, 
	result TEXT, 
	retry_count INTEGER NOT NULL, 
	last_update_time BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, status_details JSON, creator VARCHAR(255), executor_backend VARCHAR(255), lease_expires_at BIGINT, status_message TEXT, progress JSON, progress_updated_at BIGINT, token_hash VARCHAR(64), scoped_permissions JSON, next_attempt_at BIGINT, 
	CONSTRAINT jobs_pk PRIMARY KEY (id)
);
CREATE TABLE label_schemas (
	schema_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(250) NOT NULL, 
	type VARCHAR(16) NOT NULL, 
	instruction TEXT, 
	enable_comment BOOLEAN DEFAULT '0' NOT NULL, 
	input_type VARCHAR(32) NOT NULL, 
	input_config TEXT NOT NULL, 
	created_by VARCHAR(255), 
	created_time BIGINT NOT NULL, 
	last_update_time BIGINT NOT NULL, 
	is_default BOOLEAN DEFAULT 0 NOT NULL, 
	CONSTRAINT label_schemas_pk PRIMARY KEY (schema_id), 
	CONSTRAINT fk_label_schemas_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE, 
	CONSTRAINT uq_label_schemas_exp_name UNIQUE (experiment_id, name)
);
CREATE TABLE "latest_metrics" (
	"key" VARCHAR(250) NOT NULL, 
	value FLOAT NOT NULL, 
	timestamp BIGINT, 
	step BIGINT NOT NULL, 
	is_nan BOOLEAN NOT NULL, 
	run_uuid VARCHAR(32) NOT NULL, 
	CONSTRAINT latest_metric_pk PRIMARY KEY ("key", run_uuid), 
	FOREIGN KEY(run_uuid) REFERENCES runs (run_uuid), 
	CHECK (is_nan IN (0, 1))
);
INSERT INTO "latest_metrics" VALUES('accuracy',1.0,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('balanced_accuracy',1.0,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('kappa',1.0,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('auc',1.0,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('precision',1.0,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('recall',1.0,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('specificity',1.0,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('npv',1.0,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('f1',1.0,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('mse',1.47958940942737233494e-03,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('accuracy_low',0.902606244085508,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('accuracy_high',1.0,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('auc_micro',1.0,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('subject_mean_accuracy',1.0,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('subject_mean_auc',1.0,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('chance',0.5,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('n_trials',36.0,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('n_parameters',51.0,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('seconds',1.865672130006714724e-01,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('validation_auc',1.0,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('validation_accuracy',1.0,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('validation_kappa',1.0,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('alone_accuracy',9.72222222222222209886e-01,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('fit/ridge',1.2,1798161720154,0,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('by_fold/accuracy',1.0,1798161720154,3,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('by_subject/accuracy',1.0,1798161720154,3,0,'bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "latest_metrics" VALUES('accuracy',1.0,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('balanced_accuracy',1.0,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('kappa',1.0,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('auc',1.0,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('precision',1.0,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('recall',1.0,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('specificity',1.0,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('npv',1.0,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('f1',1.0,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('mse',1.99942902071555546035e-04,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('accuracy_low',0.902606244085508,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('accuracy_high',1.0,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('auc_micro',1.0,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('subject_mean_accuracy',1.0,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('subject_mean_auc',1.0,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('chance',0.5,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('n_trials',36.0,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('n_parameters',51.0,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('seconds',9.90259950008294254075e-02,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('validation_auc',1.0,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('validation_accuracy',1.0,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('validation_kappa',1.0,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('alone_accuracy',0.5,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('fit/ridge',1.2,1798161720342,0,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('by_fold/accuracy',1.0,1798161720342,3,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('by_subject/accuracy',1.0,1798161720342,3,0,'c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "latest_metrics" VALUES('accuracy',1.0,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('balanced_accuracy',1.0,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('kappa',1.0,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('auc',1.0,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('precision',1.0,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('recall',1.0,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('specificity',1.0,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('npv',1.0,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('f1',1.0,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('mse',3.60154826654770837332e-03,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('accuracy_low',0.902606244085508,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('accuracy_high',1.0,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('auc_micro',1.0,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('subject_mean_accuracy',1.0,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('subject_mean_auc',1.0,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('chance',0.5,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('n_trials',36.0,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('n_parameters',51.0,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('seconds',2.07514713000364281469e-01,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('validation_auc',1.0,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('validation_accuracy',1.0,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('validation_kappa',1.0,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('alone_accuracy',9.72222222222222209886e-01,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('fit/ridge',1.2,1798161720576,0,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('by_fold/accuracy',1.0,1798161720576,3,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('by_subject/accuracy',1.0,1798161720576,3,0,'f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "latest_metrics" VALUES('accuracy',9.16666666666666629659e-01,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('balanced_accuracy',9.16666666666666629659e-01,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('kappa',8.33333333333333259318e-01,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('auc',9.87654320987654377184e-01,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('precision',9.41176470588235281056e-01,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('recall',8.88888888888888839545e-01,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('specificity',9.44444444444444419772e-01,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('npv',8.94736842105263163738e-01,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('f1',9.14285714285714257165e-01,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('mse',4.08216869447328711828e-02,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('accuracy_low',7.75310239443026905092e-01,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('accuracy_high',9.82473504076065373702e-01,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('auc_micro',9.89969135802469146767e-01,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('subject_mean_accuracy',9.16666666666666629659e-01,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('subject_mean_auc',1.0,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('chance',0.5,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('n_trials',36.0,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('n_parameters',3.0,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('seconds',1.54963259997202840168e-02,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('validation_auc',9.87654320987654377184e-01,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('validation_accuracy',8.88888888888888839545e-01,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('validation_kappa',7.77777777777777679091e-01,1798161720892,0,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1798161720892,3,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1798161720892,3,0,'ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "latest_metrics" VALUES('accuracy',9.16666666666666629659e-01,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('balanced_accuracy',9.16666666666666629659e-01,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('kappa',8.33333333333333259318e-01,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('auc',9.87654320987654377184e-01,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('precision',9.41176470588235281056e-01,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('recall',8.88888888888888839545e-01,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('specificity',9.44444444444444419772e-01,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('npv',8.94736842105263163738e-01,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('f1',9.14285714285714257165e-01,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('mse',4.08216869447328642439e-02,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('accuracy_low',7.75310239443026905092e-01,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('accuracy_high',9.82473504076065373702e-01,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('auc_micro',9.89969135802469146767e-01,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('subject_mean_accuracy',9.16666666666666629659e-01,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('subject_mean_auc',1.0,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('chance',0.5,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('n_trials',36.0,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('n_parameters',3.0,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('seconds',1.44986480004263285081e-02,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('validation_auc',9.9382716049382713308e-01,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('validation_accuracy',9.72222222222222209886e-01,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('validation_kappa',9.44444444444444419772e-01,1798161721005,0,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1798161721005,3,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1798161721005,3,0,'1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "latest_metrics" VALUES('accuracy',8.05555555555555580227e-01,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('balanced_accuracy',8.05555555555555580227e-01,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('kappa',6.11111111111111160454e-01,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('auc',0.925925925925926,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('precision',8.23529411764705843168e-01,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('recall',7.77777777777777790113e-01,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('specificity',8.3333333333333337034e-01,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('npv',7.89473684210526327476e-01,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('f1',0.8,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('mse',1.51688694761274250888e-01,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('accuracy_low',1.79263240266593154581e-01,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('accuracy_high',9.99296314047271705405e-01,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('auc_micro',9.23611111111111160454e-01,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('subject_mean_accuracy',8.05555555555555469204e-01,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('subject_mean_auc',1.0,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('chance',0.5,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('n_trials',36.0,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('n_parameters',5.0,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('seconds',1.41559179992327699437e-02,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('validation_auc',8.02469135802469257789e-01,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('validation_accuracy',6.38888888888888839545e-01,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('validation_kappa',2.77777777777777679091e-01,1798161721121,0,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('by_fold/accuracy',1.0,1798161721121,3,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('by_subject/accuracy',0.75,1798161721121,3,0,'be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "latest_metrics" VALUES('accuracy',8.05555555555555580227e-01,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('balanced_accuracy',8.05555555555555580227e-01,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('kappa',6.11111111111111160454e-01,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('auc',0.925925925925926,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('precision',8.23529411764705843168e-01,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('recall',7.77777777777777790113e-01,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('specificity',8.3333333333333337034e-01,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('npv',7.89473684210526327476e-01,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('f1',0.8,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('mse',1.51688694761274223132e-01,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('accuracy_low',1.79263240266593154581e-01,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('accuracy_high',9.99296314047271705405e-01,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('auc_micro',9.23611111111111160454e-01,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('subject_mean_accuracy',8.05555555555555469204e-01,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('subject_mean_auc',1.0,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('chance',0.5,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('n_trials',36.0,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('n_parameters',5.0,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('seconds',1.57698279999749502167e-02,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('validation_auc',7.8086419753086411255e-01,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('validation_accuracy',7.22222222222222209886e-01,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('validation_kappa',4.44444444444444419772e-01,1798161721234,0,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('by_fold/accuracy',0.75,1798161721234,3,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('by_subject/accuracy',0.75,1798161721234,3,0,'4febfe30ad35408296475f4142f83172');
INSERT INTO "latest_metrics" VALUES('accuracy',9.16666666666666629659e-01,1798161721376,0,0,'bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "latest_metrics" VALUES('balanced_accuracy',9.16666666666666629659e-01,1798161721376,0,0,'bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "latest_metrics" VALUES('kappa',8.33333333333333259318e-01,1798161721376,0,0,'bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "latest_metrics" VALUES('auc',9.87654320987654377184e-01,1798161721376,0,0,'bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "latest_metrics" VALUES('precision',9.41176470588235281056e-01,1798161721376,0,0,'bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "latest_metrics" VALUES('recall',8.88888888888888839545e-01,1798161721376,0,0,'bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "latest_metrics" VALUES('specificity',9.44444444444444419772e-01,1798161721376,0,0,'bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "latest_metrics" VALUES('npv',8.94736842105263163738e-01,1798161721376,0,0,'bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "latest_metrics" VALUES('f1',9.14285714285714257165e-01,1798161721376,0,0,'bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "latest_metrics" VALUES('mse',4.08216869447328711828e-02,1798161721376,0,0,'bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "latest_metrics" VALUES('accuracy_low',7.75310239443026905092e-01,1798161721376,0,0,'bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "latest_metrics" VALUES('accuracy_high',9.82473504076065373702e-01,1798161721376,0,0,'bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "latest_metrics" VALUES('auc_micro',9.89969135802469146767e-01,1798161721376,0,0,'bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "latest_metrics" VALUES('subject_mean_accuracy',9.16666666666666629659e-01,1798161721376,0,0,'bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "latest_metrics" VALUES('subject_mean_auc',1.0,1798161721376,0,0,'bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "latest_metrics" VALUES('chance',0.5,1798161721376,0,0,'bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "latest_metrics" VALUES('n_trials',36.0,1798161721376,0,0,'bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "latest_metrics" VALUES('n_settings',2.0,1798161721376,0,0,'bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "latest_metrics" VALUES('accuracy',7.77777777777777790113e-01,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('balanced_accuracy',7.77777777777777790113e-01,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('kappa',5.55555555555555580227e-01,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('auc',8.58024691358024726994e-01,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('precision',7.0833333333333337034e-01,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('recall',9.44444444444444419772e-01,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('specificity',6.11111111111111160454e-01,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('npv',9.16666666666666629659e-01,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('f1',8.09523809523809534383e-01,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('mse',1.9409469219917274696e-01,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('accuracy_low',5.81165888924791707026e-02,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('accuracy_high',0.999954306454506,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('auc_micro',8.58024691358024615972e-01,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('subject_mean_accuracy',7.77777777777777679091e-01,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('subject_mean_auc',9.72222222222222320908e-01,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('chance',0.5,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('n_trials',36.0,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('n_parameters',5.0,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('seconds',1.88561560003108752425e-02,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('validation_auc',9.29012345679012363497e-01,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('validation_accuracy',8.3333333333333337034e-01,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('validation_kappa',6.66666666666666740681e-01,1798161721858,0,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1798161721858,3,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('by_subject/accuracy',0.5,1798161721858,3,0,'8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "latest_metrics" VALUES('accuracy',7.22222222222222209886e-01,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('balanced_accuracy',7.22222222222222320908e-01,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('kappa',4.44444444444444419772e-01,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('auc',7.74691358024691467676e-01,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('precision',7.85714285714285698425e-01,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('recall',6.11111111111111160454e-01,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('specificity',8.3333333333333337034e-01,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('npv',6.81818181818181767717e-01,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('f1',0.6875,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('mse',2.8307987916758409197e-01,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('accuracy_low',1.08392505556169249647e-01,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('accuracy_high',0.997119000933982,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('auc_micro',7.4691358024691356654e-01,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('subject_mean_accuracy',7.22222222222222209886e-01,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('subject_mean_auc',8.88888888888888839545e-01,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('chance',0.5,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('n_trials',36.0,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('n_parameters',5.0,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('seconds',2.20907990005798637866e-02,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('validation_auc',7.4382716049382713308e-01,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('validation_accuracy',0.75,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('validation_kappa',0.5,1798161722007,0,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('by_fold/accuracy',0.75,1798161722007,3,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1798161722007,3,0,'c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "latest_metrics" VALUES('accuracy',9.44444444444444419772e-01,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('balanced_accuracy',9.44444444444444419772e-01,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('kappa',8.88888888888888839545e-01,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('auc',9.9382716049382713308e-01,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('precision',9.44444444444444419772e-01,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('recall',9.44444444444444419772e-01,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('specificity',9.44444444444444419772e-01,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('npv',9.44444444444444419772e-01,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('f1',9.44444444444444419772e-01,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('mse',1.05541389690985268345e-01,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('accuracy_low',6.84563440264919886857e-01,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('accuracy_high',9.99420007985071134903e-01,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('auc_micro',9.9382716049382713308e-01,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('subject_mean_accuracy',9.4444444444444430875e-01,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('subject_mean_auc',1.0,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('chance',0.5,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('n_trials',36.0,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('n_parameters',11.0,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('seconds',2.50595760003307077568e-02,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('validation_auc',9.50617283950617397714e-01,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('validation_accuracy',8.05555555555555580227e-01,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('validation_kappa',6.11111111111111160454e-01,1798161722131,0,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('by_fold/accuracy',1.0,1798161722131,3,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1798161722131,3,0,'d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "latest_metrics" VALUES('accuracy',9.44444444444444419772e-01,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('balanced_accuracy',9.44444444444444419772e-01,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('kappa',8.88888888888888839545e-01,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('auc',9.87654320987654266161e-01,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('precision',1.0,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('recall',8.88888888888888839545e-01,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('specificity',1.0,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('npv',0.9,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('f1',9.41176470588235281056e-01,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('mse',8.35751158543837496806e-02,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('accuracy_low',6.84563440264919886857e-01,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('accuracy_high',9.99420007985071134903e-01,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('auc_micro',9.86111111111111160454e-01,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('subject_mean_accuracy',9.4444444444444430875e-01,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('subject_mean_auc',1.0,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('chance',0.5,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('n_trials',36.0,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('n_parameters',11.0,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('seconds',2.35099379997336654923e-02,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('validation_auc',9.90740740740740699621e-01,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('validation_accuracy',9.72222222222222209886e-01,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('validation_kappa',9.44444444444444419772e-01,1798161722258,0,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('by_fold/accuracy',1.0,1798161722258,3,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1798161722258,3,0,'f28657c9d8f44b49949ae809682312d4');
INSERT INTO "latest_metrics" VALUES('accuracy',6.38888888888888839545e-01,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('balanced_accuracy',6.38888888888888839545e-01,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('kappa',2.77777777777777679091e-01,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('auc',0.712962962962963,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('precision',0.631578947368421,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('recall',6.66666666666666629659e-01,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('specificity',6.11111111111111160454e-01,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('npv',6.47058823529411797359e-01,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('f1',6.48648648648648684655e-01,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('mse',2.24223778001980844631e-01,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('accuracy_low',4.42793839485126280997e-02,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('accuracy_high',9.96066876257951538953e-01,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('auc_micro',6.93672839506172866919e-01,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('subject_mean_accuracy',6.38888888888888839545e-01,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('subject_mean_auc',7.59259259259259189356e-01,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('chance',0.5,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('n_trials',36.0,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('n_parameters',338.0,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('seconds',5.33072051999624818563e-01,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('validation_auc',6.66666666666666629659e-01,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('validation_accuracy',6.38888888888888839545e-01,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('validation_kappa',2.77777777777777679091e-01,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('gaze_accuracy',1.0,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('fit/epochs',2.0,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('fit/best_epoch',1.66666666666666674068e+00,1798161724011,0,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1798161724011,3,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('by_subject/accuracy',5.8333333333333337034e-01,1798161724011,3,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('curves/train_loss_fold1',7.44384368260701534403e-01,1798161724011,2,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('curves/validation_loss_fold1',7.3182773590087890625e-01,1798161724011,2,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('curves/validation_accuracy_fold1',4.1666666666666668517e-01,1798161724011,2,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('curves/train_loss_fold2',7.11514314015706417215e-01,1798161724011,2,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('curves/validation_loss_fold2',6.47898753484090206278e-01,1798161724011,2,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('curves/validation_accuracy_fold2',6.66666666666666629659e-01,1798161724011,2,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('curves/train_loss_fold3',4.4595666726430255311e-01,1798161724011,2,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('curves/validation_loss_fold3',5.83045085271199581278e-01,1798161724011,2,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('curves/validation_accuracy_fold3',8.3333333333333337034e-01,1798161724011,2,0,'f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "latest_metrics" VALUES('accuracy',8.54166666666666629659e-01,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('balanced_accuracy',8.54166666666666740681e-01,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('kappa',7.08333333333333259318e-01,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('auc',9.28819444444444419772e-01,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('precision',8.6956521739130432369e-01,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('recall',8.3333333333333337034e-01,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('specificity',0.875,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('npv',0.84,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('f1',0.851063829787234,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('mse',1.15320133164003857384e-01,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('accuracy_low',3.22202597843419369372e-01,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('accuracy_high',9.99024724057794077936e-01,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('auc_micro',9.30121527777777790113e-01,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('subject_mean_accuracy',8.54166666666666740681e-01,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('subject_mean_auc',8.88888888888888839545e-01,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('chance',0.5,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('n_trials',48.0,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('n_parameters',5.0,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('seconds',1.37192000001959968358e-02,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('validation_auc',8.51851851851851860075e-01,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('validation_accuracy',8.3333333333333337034e-01,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('validation_kappa',6.66666666666666740681e-01,1798161724480,0,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('by_fold/accuracy',0.8,1798161724480,3,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('by_subject/accuracy',5.8333333333333337034e-01,1798161724480,4,0,'cb0caf85730f437199edd21465abea65');
INSERT INTO "latest_metrics" VALUES('accuracy',9.16666666666666629659e-01,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('balanced_accuracy',9.16666666666666740681e-01,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('kappa',8.33333333333333259318e-01,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('auc',9.65277777777777790113e-01,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('precision',0.96875,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('recall',8.61111111111111160454e-01,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('specificity',9.72222222222222209886e-01,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('npv',0.875,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('f1',9.11764705882352921584e-01,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('mse',9.07069820611727806181e-02,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('accuracy_low',7.46279749844359630017e-01,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('accuracy_high',9.87511478961307531676e-01,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('auc_micro',9.63348765432098796956e-01,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('subject_mean_accuracy',9.16666666666666629659e-01,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('subject_mean_auc',9.72222222222222209886e-01,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('chance',0.5,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('n_trials',36.0,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('n_parameters',11.0,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('seconds',3.26864720000230590812e-02,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('validation_auc',9.93055555555555469204e-01,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('validation_accuracy',9.5833333333333337034e-01,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('validation_kappa',9.16666666666666740681e-01,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('window_accuracy',9.16666666666666629659e-01,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('window_mse',9.07069820611727806181e-02,1798161724948,0,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('by_fold/accuracy',0.875,1798161724948,3,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('by_subject/accuracy',0.875,1798161724948,3,0,'5d3b184728f24acd926973a26268e491');
INSERT INTO "latest_metrics" VALUES('run/accuracy',1.0,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('run/accuracy_low',9.50055916294145319511e-01,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('run/accuracy_high',1.0,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('run/chance',0.5,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('shuffled_labels/accuracy',4.72222222222222209886e-01,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('shuffled_labels/accuracy_low',2.51936780640911295314e-01,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('shuffled_labels/accuracy_high',7.00753310199625500942e-01,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('shuffled_labels/chance',0.5,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('gaze_only/accuracy',1.0,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('gaze_only/accuracy_low',9.50055916294145319511e-01,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('gaze_only/accuracy_high',1.0,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('gaze_only/chance',0.5,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('before_cue/accuracy',4.86111111111111104943e-01,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('before_cue/accuracy_low',2.63788618514025741124e-01,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('before_cue/accuracy_high',7.12546586886198540788e-01,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('before_cue/chance',0.5,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('rhythm_only/accuracy',1.0,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('rhythm_only/accuracy_low',9.50055916294145319511e-01,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('rhythm_only/accuracy_high',1.0,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('rhythm_only/chance',0.5,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('rhythm_only/gap',0.0,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('high_frequency/accuracy',4.72222222222222209886e-01,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('high_frequency/accuracy_low',3.4895518039612161143e-01,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('high_frequency/accuracy_high',5.98022792194324415149e-01,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('high_frequency/chance',0.5,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('split_gap/accuracy',1.0,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('split_gap/accuracy_low',9.50055916294145319511e-01,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('split_gap/accuracy_high',1.0,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('split_gap/chance',0.5,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('time_order/accuracy',1.0,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('time_order/accuracy_low',0.902606244085508,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('time_order/accuracy_high',1.0,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('time_order/chance',0.5,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('time_order/gap',0.0,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('cue_response/accuracy',5.41666666666666629659e-01,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('cue_response/accuracy_low',4.20044409074543156901e-01,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('cue_response/accuracy_high',6.59754160462966865452e-01,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
INSERT INTO "latest_metrics" VALUES('cue_response/chance',0.5,1798161733348,0,0,'a9eed426d2aa4f958045315495053e1d');
CREATE TABLE logged_model_metrics (
	model_id VARCHAR(36) NOT NULL, 
	metric_name VARCHAR(500) NOT NULL, 
	metric_timestamp_ms BIGINT NOT NULL, 
	metric_step BIGINT NOT NULL, 
	metric_value FLOAT, 
	experiment_id INTEGER NOT NULL, 
	run_id VARCHAR(32) NOT NULL, 
	dataset_uuid VARCHAR(36), 
	dataset_name VARCHAR(500), 
	dataset_digest VARCHAR(36), 
	CONSTRAINT logged_model_metrics_pk PRIMARY KEY (model_id, metric_name, metric_timestamp_ms, metric_step, run_id), 
	CONSTRAINT fk_logged_model_metrics_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CONSTRAINT fk_logged_model_metrics_model_id FOREIGN KEY(model_id) REFERENCES logged_models (model_id) ON DELETE CASCADE, 
	CONSTRAINT fk_logged_model_metrics_run_id FOREIGN KEY(run_id) REFERENCES runs (run_uuid) ON DELETE CASCADE
);
CREATE TABLE logged_model_params (
	model_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	param_key VARCHAR(255) NOT NULL, 
	param_value TEXT NOT NULL, 
	CONSTRAINT logged_model_params_pk PRIMARY KEY (model_id, param_key), 
	CONSTRAINT fk_logged_model_params_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CONSTRAINT fk_logged_model_params_model_id FOREIGN KEY(model_id) REFERENCES logged_models (model_id) ON DELETE CASCADE
);
CREATE TABLE logged_model_tags (
	model_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	tag_key VARCHAR(255) NOT NULL, 
	tag_value TEXT NOT NULL, 
	CONSTRAINT logged_model_tags_pk PRIMARY KEY (model_id, tag_key), 
	CONSTRAINT fk_logged_model_tags_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CONSTRAINT fk_logged_model_tags_model_id FOREIGN KEY(model_id) REFERENCES logged_models (model_id) ON DELETE CASCADE
);
CREATE TABLE logged_models (
	model_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(500) NOT NULL, 
	artifact_location VARCHAR(1000) NOT NULL, 
	creation_timestamp_ms BIGINT NOT NULL, 
	last_updated_timestamp_ms BIGINT NOT NULL, 
	status INTEGER NOT NULL, 
	lifecycle_stage VARCHAR(32), 
	model_type VARCHAR(500), 
	source_run_id VARCHAR(32), 
	status_message VARCHAR(1000), 
	CONSTRAINT logged_models_pk PRIMARY KEY (model_id), 
	CONSTRAINT logged_models_lifecycle_stage_check CHECK (lifecycle_stage IN ('active', 'deleted')), 
	CONSTRAINT fk_logged_models_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE
);
INSERT INTO "logged_models" VALUES('m-3ca37d50ef1c40fc8479d02c8b48e59d',1,'decoder','file:///FIXTURES/mlartifacts/models/m-3ca37d50ef1c40fc8479d02c8b48e59d/artifacts',1798161707749,1798161709618,2,'active',NULL,'1eddc1972efc458cb336fdf563621e82',NULL);
CREATE TABLE mcp_access_endpoints (
	id VARCHAR(36) NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	server_name VARCHAR(256) NOT NULL, 
	server_version VARCHAR(128), 
	server_alias VARCHAR(256), 
	url VARCHAR(2048) NOT NULL, 
	transport_type VARCHAR(32) DEFAULT 'streamable-http' NOT NULL, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT mcp_access_endpoints_pk PRIMARY KEY (id), 
	CONSTRAINT mcp_access_endpoints_server_fkey FOREIGN KEY(workspace, server_name) REFERENCES mcp_servers (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_server_aliases (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	alias VARCHAR(256) NOT NULL, 
	version VARCHAR(128) NOT NULL, 
	CONSTRAINT mcp_server_aliases_pk PRIMARY KEY (workspace, name, alias), 
	CONSTRAINT mcp_server_aliases_server_fkey FOREIGN KEY(workspace, name) REFERENCES mcp_servers (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_server_tags (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(5000), 
	CONSTRAINT mcp_server_tags_pk PRIMARY KEY (workspace, name, "key"), 
	CONSTRAINT mcp_server_tags_server_fkey FOREIGN KEY(workspace, name) REFERENCES mcp_servers (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_server_version_tags (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	version VARCHAR(128) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(5000), 
	CONSTRAINT mcp_server_version_tags_pk PRIMARY KEY (workspace, name, version, "key"), 
	CONSTRAINT mcp_server_version_tags_version_fkey FOREIGN KEY(workspace, name, version) REFERENCES mcp_server_versions (workspace, name, version) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_server_versions (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	version VARCHAR(128) NOT NULL, 
	version_major INTEGER NOT NULL, 
	version_minor INTEGER NOT NULL, 
	version_patch INTEGER NOT NULL, 
	version_prerelease_sort_key VARCHAR(512) NOT NULL, 
	server_json JSON NOT NULL, 
	status VARCHAR(20) DEFAULT 'draft' NOT NULL, 
	tools JSON, 
	source VARCHAR(512), 
	connect_options JSON, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT mcp_server_versions_pk PRIMARY KEY (workspace, name, version), 
	CONSTRAINT mcp_server_versions_server_fkey FOREIGN KEY(workspace, name) REFERENCES mcp_servers (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE mcp_servers (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	display_name VARCHAR(256), 
	description TEXT, 
	icons JSON, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT mcp_servers_pk PRIMARY KEY (workspace, name)
);
CREATE TABLE "metrics" (
	"key" VARCHAR(250) NOT NULL, 
	value FLOAT NOT NULL, 
	timestamp BIGINT NOT NULL, 
	run_uuid VARCHAR(32) NOT NULL, 
	step BIGINT DEFAULT '0' NOT NULL, 
	is_nan BOOLEAN DEFAULT '0' NOT NULL, 
	CONSTRAINT metric_pk PRIMARY KEY ("key", timestamp, step, run_uuid, value, is_nan), 
	FOREIGN KEY(run_uuid) REFERENCES runs (run_uuid), 
	CHECK (is_nan IN (0, 1))
);
INSERT INTO "metrics" VALUES('accuracy',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('balanced_accuracy',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('kappa',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('auc',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('precision',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('recall',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('specificity',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('npv',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('f1',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('mse',1.47958940942737233494e-03,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('accuracy_low',0.902606244085508,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('accuracy_high',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('auc_micro',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('subject_mean_accuracy',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('subject_mean_auc',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('chance',0.5,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('n_trials',36.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('n_parameters',51.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('seconds',1.865672130006714724e-01,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('validation_auc',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('validation_accuracy',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('validation_kappa',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('alone_accuracy',9.72222222222222209886e-01,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('fit/ridge',1.2,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',0,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',1,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',2,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',3,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',1,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',2,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',1.0,1798161720154,'bb3114486f894fb6b78f4a480ef191d9',3,0);
INSERT INTO "metrics" VALUES('accuracy',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('balanced_accuracy',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('kappa',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('auc',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('precision',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('recall',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('specificity',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('npv',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('f1',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('mse',1.99942902071555546035e-04,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('accuracy_low',0.902606244085508,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('accuracy_high',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('auc_micro',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('subject_mean_accuracy',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('subject_mean_auc',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('chance',0.5,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('n_trials',36.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('n_parameters',51.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('seconds',9.90259950008294254075e-02,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('validation_auc',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('validation_accuracy',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('validation_kappa',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('alone_accuracy',0.5,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('fit/ridge',1.2,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',0,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',1,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',2,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',3,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',1,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',2,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',1.0,1798161720342,'c2acef9e6f6f497893d039bb0dd4ecf6',3,0);
INSERT INTO "metrics" VALUES('accuracy',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('balanced_accuracy',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('kappa',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('auc',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('precision',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('recall',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('specificity',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('npv',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('f1',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('mse',3.60154826654770837332e-03,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('accuracy_low',0.902606244085508,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('accuracy_high',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('auc_micro',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('subject_mean_accuracy',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('subject_mean_auc',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('chance',0.5,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('n_trials',36.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('n_parameters',51.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('seconds',2.07514713000364281469e-01,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('validation_auc',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('validation_accuracy',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('validation_kappa',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('alone_accuracy',9.72222222222222209886e-01,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('fit/ridge',1.2,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',0,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',1,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',2,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',3,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',1,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',2,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',1.0,1798161720576,'f7ca81049eda4f7abad9319ea25ad244',3,0);
INSERT INTO "metrics" VALUES('accuracy',9.16666666666666629659e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('balanced_accuracy',9.16666666666666629659e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('kappa',8.33333333333333259318e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('auc',9.87654320987654377184e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('precision',9.41176470588235281056e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('recall',8.88888888888888839545e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('specificity',9.44444444444444419772e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('npv',8.94736842105263163738e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('f1',9.14285714285714257165e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('mse',4.08216869447328711828e-02,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('accuracy_low',7.75310239443026905092e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('accuracy_high',9.82473504076065373702e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('auc_micro',9.89969135802469146767e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('subject_mean_accuracy',9.16666666666666629659e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('subject_mean_auc',1.0,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('chance',0.5,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('n_trials',36.0,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('n_parameters',3.0,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('seconds',1.54963259997202840168e-02,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('validation_auc',9.87654320987654377184e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('validation_accuracy',8.88888888888888839545e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('validation_kappa',7.77777777777777679091e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',0,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',1,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',2,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',3,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',1,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',2,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1798161720892,'ea8b2b8a58fa48908a1def522da8d4d5',3,0);
INSERT INTO "metrics" VALUES('accuracy',9.16666666666666629659e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('balanced_accuracy',9.16666666666666629659e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('kappa',8.33333333333333259318e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('auc',9.87654320987654377184e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('precision',9.41176470588235281056e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('recall',8.88888888888888839545e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('specificity',9.44444444444444419772e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('npv',8.94736842105263163738e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('f1',9.14285714285714257165e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('mse',4.08216869447328642439e-02,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('accuracy_low',7.75310239443026905092e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('accuracy_high',9.82473504076065373702e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('auc_micro',9.89969135802469146767e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('subject_mean_accuracy',9.16666666666666629659e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('subject_mean_auc',1.0,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('chance',0.5,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('n_trials',36.0,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('n_parameters',3.0,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('seconds',1.44986480004263285081e-02,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('validation_auc',9.9382716049382713308e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('validation_accuracy',9.72222222222222209886e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('validation_kappa',9.44444444444444419772e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',0,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',1,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',2,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',3,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',1,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',2,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1798161721005,'1cc8aa192cd543da882d90f8b57eb0d5',3,0);
INSERT INTO "metrics" VALUES('accuracy',8.05555555555555580227e-01,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('balanced_accuracy',8.05555555555555580227e-01,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('kappa',6.11111111111111160454e-01,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('auc',0.925925925925926,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('precision',8.23529411764705843168e-01,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('recall',7.77777777777777790113e-01,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('specificity',8.3333333333333337034e-01,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('npv',7.89473684210526327476e-01,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('f1',0.8,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('mse',1.51688694761274250888e-01,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('accuracy_low',1.79263240266593154581e-01,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('accuracy_high',9.99296314047271705405e-01,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('auc_micro',9.23611111111111160454e-01,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('subject_mean_accuracy',8.05555555555555469204e-01,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('subject_mean_auc',1.0,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('chance',0.5,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('n_trials',36.0,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('n_parameters',5.0,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('seconds',1.41559179992327699437e-02,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('validation_auc',8.02469135802469257789e-01,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('validation_accuracy',6.38888888888888839545e-01,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('validation_kappa',2.77777777777777679091e-01,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',0,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',0.75,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',1,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',6.66666666666666629659e-01,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',2,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',1.0,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',3,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',6.66666666666666629659e-01,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',1,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',1.0,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',2,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',0.75,1798161721121,'be0b8971af2f4eef9253ad933ca6dfee',3,0);
INSERT INTO "metrics" VALUES('accuracy',8.05555555555555580227e-01,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('balanced_accuracy',8.05555555555555580227e-01,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('kappa',6.11111111111111160454e-01,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('auc',0.925925925925926,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('precision',8.23529411764705843168e-01,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('recall',7.77777777777777790113e-01,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('specificity',8.3333333333333337034e-01,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('npv',7.89473684210526327476e-01,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('f1',0.8,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('mse',1.51688694761274223132e-01,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('accuracy_low',1.79263240266593154581e-01,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('accuracy_high',9.99296314047271705405e-01,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('auc_micro',9.23611111111111160454e-01,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('subject_mean_accuracy',8.05555555555555469204e-01,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('subject_mean_auc',1.0,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('chance',0.5,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('n_trials',36.0,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('n_parameters',5.0,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('seconds',1.57698279999749502167e-02,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('validation_auc',7.8086419753086411255e-01,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('validation_accuracy',7.22222222222222209886e-01,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('validation_kappa',4.44444444444444419772e-01,1798161721234,'4febfe30ad35408296475f4142f83172',0,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',6.66666666666666629659e-01,1798161721234,'4febfe30ad35408296475f4142f83172',1,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',1.0,1798161721234,'4febfe30ad35408296475f4142f83172',2,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',0.75,1798161721234,'4febfe30ad35408296475f4142f83172',3,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',6.66666666666666629659e-01,1798161721234,'4febfe30ad35408296475f4142f83172',1,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',1.0,1798161721234,'4febfe30ad35408296475f4142f83172',2,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',0.75,1798161721234,'4febfe30ad35408296475f4142f83172',3,0);
INSERT INTO "metrics" VALUES('accuracy',9.16666666666666629659e-01,1798161721376,'bf2eab0c1f4547e8bfec63149b456e04',0,0);
INSERT INTO "metrics" VALUES('balanced_accuracy',9.16666666666666629659e-01,1798161721376,'bf2eab0c1f4547e8bfec63149b456e04',0,0);
INSERT INTO "metrics" VALUES('kappa',8.33333333333333259318e-01,1798161721376,'bf2eab0c1f4547e8bfec63149b456e04',0,0);
INSERT INTO "metrics" VALUES('auc',9.87654320987654377184e-01,1798161721376,'bf2eab0c1f4547e8bfec63149b456e04',0,0);
INSERT INTO "metrics" VALUES('precision',9.41176470588235281056e-01,1798161721376,'bf2eab0c1f4547e8bfec63149b456e04',0,0);
INSERT INTO "metrics" VALUES('recall',8.88888888888888839545e-01,1798161721376,'bf2eab0c1f4547e8bfec63149b456e04',0,0);
INSERT INTO "metrics" VALUES('specificity',9.44444444444444419772e-01,1798161721376,'bf2eab0c1f4547e8bfec63149b456e04',0,0);
INSERT INTO "metrics" VALUES('npv',8.94736842105263163738e-01,1798161721376,'bf2eab0c1f4547e8bfec63149b456e04',0,0);
INSERT INTO "metrics" VALUES('f1',9.14285714285714257165e-01,1798161721376,'bf2eab0c1f4547e8bfec63149b456e04',0,0);
INSERT INTO "metrics" VALUES('mse',4.08216869447328711828e-02,1798161721376,'bf2eab0c1f4547e8bfec63149b456e04',0,0);
INSERT INTO "metrics" VALUES('accuracy_low',7.75310239443026905092e-01,1798161721376,'bf2eab0c1f4547e8bfec63149b456e04',0,0);
INSERT INTO "metrics" VALUES('accuracy_high',9.82473504076065373702e-01,1798161721376,'bf2eab0c1f4547e8bfec63149b456e04',0,0);
INSERT INTO "metrics" VALUES('auc_micro',9.89969135802469146767e-01,1798161721376,'bf2eab0c1f4547e8bfec63149b456e04',0,0);
INSERT INTO "metrics" VALUES('subject_mean_accuracy',9.16666666666666629659e-01,1798161721376,'bf2eab0c1f4547e8bfec63149b456e04',0,0);
INSERT INTO "metrics" VALUES('subject_mean_auc',1.0,1798161721376,'bf2eab0c1f4547e8bfec63149b456e04',0,0);
INSERT INTO "metrics" VALUES('chance',0.5,1798161721376,'bf2eab0c1f4547e8bfec63149b456e04',0,0);
INSERT INTO "metrics" VALUES('n_trials',36.0,1798161721376,'bf2eab0c1f4547e8bfec63149b456e04',0,0);
INSERT INTO "metrics" VALUES('n_settings',2.0,1798161721376,'bf2eab0c1f4547e8bfec63149b456e04',0,0);
INSERT INTO "metrics" VALUES('accuracy',7.77777777777777790113e-01,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('balanced_accuracy',7.77777777777777790113e-01,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('kappa',5.55555555555555580227e-01,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('auc',8.58024691358024726994e-01,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('precision',7.0833333333333337034e-01,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('recall',9.44444444444444419772e-01,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('specificity',6.11111111111111160454e-01,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('npv',9.16666666666666629659e-01,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('f1',8.09523809523809534383e-01,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('mse',1.9409469219917274696e-01,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('accuracy_low',5.81165888924791707026e-02,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('accuracy_high',0.999954306454506,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('auc_micro',8.58024691358024615972e-01,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('subject_mean_accuracy',7.77777777777777679091e-01,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('subject_mean_auc',9.72222222222222320908e-01,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('chance',0.5,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('n_trials',36.0,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('n_parameters',5.0,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('seconds',1.88561560003108752425e-02,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('validation_auc',9.29012345679012363497e-01,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('validation_accuracy',8.3333333333333337034e-01,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('validation_kappa',6.66666666666666740681e-01,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',0,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',0.5,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',1,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',2,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',3,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',1,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',2,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',0.5,1798161721858,'8d1dc3049ee04924ae5368fedfff961d',3,0);
INSERT INTO "metrics" VALUES('accuracy',7.22222222222222209886e-01,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('balanced_accuracy',7.22222222222222320908e-01,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('kappa',4.44444444444444419772e-01,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('auc',7.74691358024691467676e-01,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('precision',7.85714285714285698425e-01,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('recall',6.11111111111111160454e-01,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('specificity',8.3333333333333337034e-01,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('npv',6.81818181818181767717e-01,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('f1',0.6875,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('mse',2.8307987916758409197e-01,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('accuracy_low',1.08392505556169249647e-01,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('accuracy_high',0.997119000933982,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('auc_micro',7.4691358024691356654e-01,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('subject_mean_accuracy',7.22222222222222209886e-01,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('subject_mean_auc',8.88888888888888839545e-01,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('chance',0.5,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('n_trials',36.0,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('n_parameters',5.0,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('seconds',2.20907990005798637866e-02,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('validation_auc',7.4382716049382713308e-01,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('validation_accuracy',0.75,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('validation_kappa',0.5,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',0,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',1,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',0.5,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',2,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',0.75,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',3,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',0.5,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',1,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',0.75,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',2,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1798161722007,'c2051753b5cd4b6fa5233d996d8813b7',3,0);
INSERT INTO "metrics" VALUES('accuracy',9.44444444444444419772e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('balanced_accuracy',9.44444444444444419772e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('kappa',8.88888888888888839545e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('auc',9.9382716049382713308e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('precision',9.44444444444444419772e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('recall',9.44444444444444419772e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('specificity',9.44444444444444419772e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('npv',9.44444444444444419772e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('f1',9.44444444444444419772e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('mse',1.05541389690985268345e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('accuracy_low',6.84563440264919886857e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('accuracy_high',9.99420007985071134903e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('auc_micro',9.9382716049382713308e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('subject_mean_accuracy',9.4444444444444430875e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('subject_mean_auc',1.0,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('chance',0.5,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('n_trials',36.0,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('n_parameters',11.0,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('seconds',2.50595760003307077568e-02,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('validation_auc',9.50617283950617397714e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('validation_accuracy',8.05555555555555580227e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('validation_kappa',6.11111111111111160454e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',0,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',1,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',2,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',1.0,1798161722131,'d34b832705764d39b6c1ec6431753fb0',3,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',1,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',1.0,1798161722131,'d34b832705764d39b6c1ec6431753fb0',2,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1798161722131,'d34b832705764d39b6c1ec6431753fb0',3,0);
INSERT INTO "metrics" VALUES('accuracy',9.44444444444444419772e-01,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('balanced_accuracy',9.44444444444444419772e-01,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('kappa',8.88888888888888839545e-01,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('auc',9.87654320987654266161e-01,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('precision',1.0,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('recall',8.88888888888888839545e-01,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('specificity',1.0,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('npv',0.9,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('f1',9.41176470588235281056e-01,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('mse',8.35751158543837496806e-02,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('accuracy_low',6.84563440264919886857e-01,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('accuracy_high',9.99420007985071134903e-01,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('auc_micro',9.86111111111111160454e-01,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('subject_mean_accuracy',9.4444444444444430875e-01,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('subject_mean_auc',1.0,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('chance',0.5,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('n_trials',36.0,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('n_parameters',11.0,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('seconds',2.35099379997336654923e-02,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('validation_auc',9.90740740740740699621e-01,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('validation_accuracy',9.72222222222222209886e-01,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('validation_kappa',9.44444444444444419772e-01,1798161722258,'f28657c9d8f44b49949ae809682312d4',0,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1798161722258,'f28657c9d8f44b49949ae809682312d4',1,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1798161722258,'f28657c9d8f44b49949ae809682312d4',2,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',1.0,1798161722258,'f28657c9d8f44b49949ae809682312d4',3,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1798161722258,'f28657c9d8f44b49949ae809682312d4',1,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',1.0,1798161722258,'f28657c9d8f44b49949ae809682312d4',2,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1798161722258,'f28657c9d8f44b49949ae809682312d4',3,0);
INSERT INTO "metrics" VALUES('accuracy',6.38888888888888839545e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('balanced_accuracy',6.38888888888888839545e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('kappa',2.77777777777777679091e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('auc',0.712962962962963,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('precision',0.631578947368421,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('recall',6.66666666666666629659e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('specificity',6.11111111111111160454e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('npv',6.47058823529411797359e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('f1',6.48648648648648684655e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('mse',2.24223778001980844631e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('accuracy_low',4.42793839485126280997e-02,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('accuracy_high',9.96066876257951538953e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('auc_micro',6.93672839506172866919e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('subject_mean_accuracy',6.38888888888888839545e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('subject_mean_auc',7.59259259259259189356e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('chance',0.5,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('n_trials',36.0,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('n_parameters',338.0,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('seconds',5.33072051999624818563e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('validation_auc',6.66666666666666629659e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('validation_accuracy',6.38888888888888839545e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('validation_kappa',2.77777777777777679091e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('gaze_accuracy',1.0,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('fit/epochs',2.0,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('fit/best_epoch',1.66666666666666674068e+00,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',0,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',5.8333333333333337034e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',1,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',4.1666666666666668517e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',2,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',3,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',4.1666666666666668517e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',1,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',2,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',5.8333333333333337034e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',3,0);
INSERT INTO "metrics" VALUES('curves/train_loss_fold1',7.87060896555582645284e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',1,0);
INSERT INTO "metrics" VALUES('curves/train_loss_fold1',7.44384368260701534403e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',2,0);
INSERT INTO "metrics" VALUES('curves/validation_loss_fold1',0.730963945388794,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',1,0);
INSERT INTO "metrics" VALUES('curves/validation_loss_fold1',7.3182773590087890625e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',2,0);
INSERT INTO "metrics" VALUES('curves/validation_accuracy_fold1',4.1666666666666668517e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',1,0);
INSERT INTO "metrics" VALUES('curves/validation_accuracy_fold1',4.1666666666666668517e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',2,0);
INSERT INTO "metrics" VALUES('curves/train_loss_fold2',9.90567922592163085937e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',1,0);
INSERT INTO "metrics" VALUES('curves/train_loss_fold2',7.11514314015706417215e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',2,0);
INSERT INTO "metrics" VALUES('curves/validation_loss_fold2',6.56495173772176143778e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',1,0);
INSERT INTO "metrics" VALUES('curves/validation_loss_fold2',6.47898753484090206278e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',2,0);
INSERT INTO "metrics" VALUES('curves/validation_accuracy_fold2',6.66666666666666629659e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',1,0);
INSERT INTO "metrics" VALUES('curves/validation_accuracy_fold2',6.66666666666666629659e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',2,0);
INSERT INTO "metrics" VALUES('curves/train_loss_fold3',3.71591448783874511718e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',1,0);
INSERT INTO "metrics" VALUES('curves/train_loss_fold3',4.4595666726430255311e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',2,0);
INSERT INTO "metrics" VALUES('curves/validation_loss_fold3',0.599212646484375,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',1,0);
INSERT INTO "metrics" VALUES('curves/validation_loss_fold3',5.83045085271199581278e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',2,0);
INSERT INTO "metrics" VALUES('curves/validation_accuracy_fold3',8.3333333333333337034e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',1,0);
INSERT INTO "metrics" VALUES('curves/validation_accuracy_fold3',8.3333333333333337034e-01,1798161724011,'f949ad1aa1c44b8c9854318c6724477f',2,0);
INSERT INTO "metrics" VALUES('accuracy',8.54166666666666629659e-01,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('balanced_accuracy',8.54166666666666740681e-01,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('kappa',7.08333333333333259318e-01,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('auc',9.28819444444444419772e-01,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('precision',8.6956521739130432369e-01,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('recall',8.3333333333333337034e-01,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('specificity',0.875,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('npv',0.84,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('f1',0.851063829787234,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('mse',1.15320133164003857384e-01,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('accuracy_low',3.22202597843419369372e-01,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('accuracy_high',9.99024724057794077936e-01,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('auc_micro',9.30121527777777790113e-01,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('subject_mean_accuracy',8.54166666666666740681e-01,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('subject_mean_auc',8.88888888888888839545e-01,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('chance',0.5,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('n_trials',48.0,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('n_parameters',5.0,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('seconds',1.37192000001959968358e-02,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('validation_auc',8.51851851851851860075e-01,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('validation_accuracy',8.3333333333333337034e-01,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('validation_kappa',6.66666666666666740681e-01,1798161724480,'cb0caf85730f437199edd21465abea65',0,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',8.3333333333333337034e-01,1798161724480,'cb0caf85730f437199edd21465abea65',1,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',9.33333333333333348136e-01,1798161724480,'cb0caf85730f437199edd21465abea65',2,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',0.8,1798161724480,'cb0caf85730f437199edd21465abea65',3,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',8.3333333333333337034e-01,1798161724480,'cb0caf85730f437199edd21465abea65',1,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',1.0,1798161724480,'cb0caf85730f437199edd21465abea65',2,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',1.0,1798161724480,'cb0caf85730f437199edd21465abea65',3,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',5.8333333333333337034e-01,1798161724480,'cb0caf85730f437199edd21465abea65',4,0);
INSERT INTO "metrics" VALUES('accuracy',9.16666666666666629659e-01,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('balanced_accuracy',9.16666666666666740681e-01,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('kappa',8.33333333333333259318e-01,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('auc',9.65277777777777790113e-01,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('precision',0.96875,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('recall',8.61111111111111160454e-01,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('specificity',9.72222222222222209886e-01,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('npv',0.875,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('f1',9.11764705882352921584e-01,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('mse',9.07069820611727806181e-02,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('accuracy_low',7.46279749844359630017e-01,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('accuracy_high',9.87511478961307531676e-01,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('auc_micro',9.63348765432098796956e-01,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('subject_mean_accuracy',9.16666666666666629659e-01,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('subject_mean_auc',9.72222222222222209886e-01,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('chance',0.5,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('n_trials',36.0,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('n_parameters',11.0,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('seconds',3.26864720000230590812e-02,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('validation_auc',9.93055555555555469204e-01,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('validation_accuracy',9.5833333333333337034e-01,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('validation_kappa',9.16666666666666740681e-01,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('window_accuracy',9.16666666666666629659e-01,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('window_mse',9.07069820611727806181e-02,1798161724948,'5d3b184728f24acd926973a26268e491',0,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',1.0,1798161724948,'5d3b184728f24acd926973a26268e491',1,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',0.875,1798161724948,'5d3b184728f24acd926973a26268e491',2,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',0.875,1798161724948,'5d3b184728f24acd926973a26268e491',3,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1798161724948,'5d3b184728f24acd926973a26268e491',1,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',9.5833333333333337034e-01,1798161724948,'5d3b184728f24acd926973a26268e491',2,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',0.875,1798161724948,'5d3b184728f24acd926973a26268e491',3,0);
INSERT INTO "metrics" VALUES('run/accuracy',1.0,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('run/accuracy_low',9.50055916294145319511e-01,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('run/accuracy_high',1.0,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('run/chance',0.5,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('shuffled_labels/accuracy',4.72222222222222209886e-01,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('shuffled_labels/accuracy_low',2.51936780640911295314e-01,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('shuffled_labels/accuracy_high',7.00753310199625500942e-01,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('shuffled_labels/chance',0.5,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('gaze_only/accuracy',1.0,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('gaze_only/accuracy_low',9.50055916294145319511e-01,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('gaze_only/accuracy_high',1.0,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('gaze_only/chance',0.5,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('before_cue/accuracy',4.86111111111111104943e-01,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('before_cue/accuracy_low',2.63788618514025741124e-01,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('before_cue/accuracy_high',7.12546586886198540788e-01,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('before_cue/chance',0.5,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('rhythm_only/accuracy',1.0,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('rhythm_only/accuracy_low',9.50055916294145319511e-01,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('rhythm_only/accuracy_high',1.0,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('rhythm_only/chance',0.5,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('rhythm_only/gap',0.0,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('high_frequency/accuracy',4.72222222222222209886e-01,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('high_frequency/accuracy_low',3.4895518039612161143e-01,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('high_frequency/accuracy_high',5.98022792194324415149e-01,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('high_frequency/chance',0.5,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('split_gap/accuracy',1.0,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('split_gap/accuracy_low',9.50055916294145319511e-01,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('split_gap/accuracy_high',1.0,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('split_gap/chance',0.5,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('time_order/accuracy',1.0,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('time_order/accuracy_low',0.902606244085508,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('time_order/accuracy_high',1.0,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('time_order/chance',0.5,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('time_order/gap',0.0,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('cue_response/accuracy',5.41666666666666629659e-01,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('cue_response/accuracy_low',4.20044409074543156901e-01,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('cue_response/accuracy_high',6.59754160462966865452e-01,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
INSERT INTO "metrics" VALUES('cue_response/chance',0.5,1798161733348,'a9eed426d2aa4f958045315495053e1d',0,0);
CREATE TABLE "model_definitions" (
	model_definition_id VARCHAR(36) NOT NULL, 
	name VARCHAR(255) NOT NULL, 
	secret_id VARCHAR(36), 
	provider VARCHAR(64) NOT NULL, 
	model_name VARCHAR(256) NOT NULL, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT model_definitions_pk PRIMARY KEY (model_definition_id), 
	CONSTRAINT fk_model_definitions_secret_id FOREIGN KEY(secret_id) REFERENCES secrets (secret_id) ON DELETE SET NULL, 
	CONSTRAINT uq_model_definitions_workspace_name UNIQUE (workspace, name)
);
CREATE TABLE "model_version_tags" (
	"key" VARCHAR(250) NOT NULL, 
	value TEXT, 
	name VARCHAR(256) NOT NULL, 
	version INTEGER NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT model_version_tag_pk PRIMARY KEY (workspace, "key", name, version), 
	CONSTRAINT fk_model_version_tags_model_versions FOREIGN KEY(workspace, name, version) REFERENCES model_versions (workspace, name, version) ON UPDATE CASCADE
);
CREATE TABLE "model_versions" (
	name VARCHAR(256) NOT NULL, 
	version INTEGER NOT NULL, 
	creation_time BIGINT, 
	last_updated_time BIGINT, 
	description VARCHAR(5000), 
	user_id VARCHAR(256), 
	current_stage VARCHAR(20), 
	source VARCHAR(500), 
	run_id VARCHAR(32), 
	status VARCHAR(20), 
	status_message VARCHAR(500), 
	run_link VARCHAR(500), 
	storage_location VARCHAR(500), 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT model_version_pk PRIMARY KEY (workspace, name, version), 
	CONSTRAINT fk_model_versions_registered_models FOREIGN KEY(workspace, name) REFERENCES registered_models (workspace, name) ON UPDATE CASCADE
);
CREATE TABLE online_scoring_configs (
	online_scoring_config_id VARCHAR(36) NOT NULL, 
	scorer_id VARCHAR(36) NOT NULL, 
	sample_rate FLOAT NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	filter_string TEXT, 
	CONSTRAINT online_scoring_config_pk PRIMARY KEY (online_scoring_config_id), 
	CONSTRAINT fk_online_scoring_configs_scorer_id FOREIGN KEY(scorer_id) REFERENCES scorers (scorer_id) ON DELETE CASCADE, 
	CONSTRAINT fk_online_scoring_configs_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id)
);
CREATE TABLE "params" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(8000) NOT NULL, 
	run_uuid VARCHAR(32) NOT NULL, 
	CONSTRAINT param_pk PRIMARY KEY ("key", run_uuid), 
	FOREIGN KEY(run_uuid) REFERENCES runs (run_uuid)
);
INSERT INTO "params" VALUES('dataset','simulated','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing','rhythm','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('augmentation','none','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('model','framed_ridge','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('protocol','subject_independent','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('experiment','bci','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing.channels','null','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing.reference','null','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing.notch','null','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing.l_freq','8','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing.h_freq','30','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing.order','4','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing.causal','true','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing.tmin','0.5','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing.tmax','null','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing.normalise','null','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing.align','running','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing.window','null','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing.stride','null','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing.stream','2.0','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing.standardise','false','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing.pca','null','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing.ica','false','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('preprocessing.balance','false','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('model.class','mibench.models.ridge.Ridge','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('model.features.class','mibench.preprocessing.rhythms.FramedRhythms','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('model.features.bands','[[8, 11], [11, 14], [14, 19], [19, 30]]','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('model.features.frame','0.5','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('model.features.decay','2.0','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('model.features.mirror','true','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('dataset.class','mibench.data.simulated.Simulated','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('dataset.subjects','1-3','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('dataset.channels','["C3", "C4", "P7", "P8"]','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('dataset.task','left_right','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('dataset.sessions','1','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('dataset.runs','null','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('dataset.trials','12','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('dataset.n_chans','8','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('dataset.sfreq','160','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('dataset.effect','0.4','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('dataset.gaze','0.0','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('dataset.muscle','0.0','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('dataset.anticipation','0.0','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('dataset.seed','0','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.protocols.SubjectIndependent','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('protocol.folds','5','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('protocol.validation','0.15','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('protocol.split_windows','false','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('seed','0','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('jobs','1','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('threads','1','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('engine','local','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "params" VALUES('dataset','simulated','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing','rhythm','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('augmentation','none','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('model','framed_ridge','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('protocol','calibration','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('experiment','bci','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing.channels','null','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing.reference','null','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing.notch','null','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing.l_freq','8','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing.h_freq','30','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing.order','4','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing.causal','true','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing.tmin','0.5','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing.tmax','null','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing.normalise','null','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing.align','running','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing.window','null','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing.stride','null','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing.stream','2.0','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing.standardise','false','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing.pca','null','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing.ica','false','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('preprocessing.balance','false','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('model.class','mibench.models.ridge.Ridge','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('model.features.class','mibench.preprocessing.rhythms.FramedRhythms','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('model.features.bands','[[8, 11], [11, 14], [14, 19], [19, 30]]','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('model.features.frame','0.5','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('model.features.decay','2.0','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('model.features.mirror','true','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('dataset.class','mibench.data.simulated.Simulated','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('dataset.subjects','1-3','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('dataset.channels','["C3", "C4", "P7", "P8"]','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('dataset.task','left_right','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('dataset.sessions','1','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('dataset.runs','null','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('dataset.trials','24','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('dataset.n_chans','8','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('dataset.sfreq','160','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('dataset.effect','0.4','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('dataset.gaze','0.0','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('dataset.muscle','0.0','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('dataset.anticipation','0.0','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('dataset.seed','0','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.calibration.Calibration','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('protocol.trials','10','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('protocol.validation','0.15','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('protocol.split_windows','false','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('seed','0','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('jobs','1','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('threads','1','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('engine','local','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "params" VALUES('dataset','simulated','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing','rhythm','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('augmentation','none','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('model','framed_ridge','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('protocol','calibration','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('experiment','bci','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing.channels','null','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing.reference','null','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing.notch','null','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing.l_freq','8','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing.h_freq','30','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing.order','4','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing.causal','true','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing.tmin','0.5','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing.tmax','null','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing.normalise','null','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing.align','running','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing.window','null','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing.stride','null','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing.stream','2.0','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing.standardise','false','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing.pca','null','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing.ica','false','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('preprocessing.balance','false','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('model.class','mibench.models.ridge.Ridge','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('model.features.class','mibench.preprocessing.rhythms.FramedRhythms','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('model.features.bands','[[8, 11], [11, 14], [14, 19], [19, 30]]','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('model.features.frame','0.5','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('model.features.decay','2.0','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('model.features.mirror','true','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('dataset.class','mibench.data.simulated.Simulated','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('dataset.subjects','1-3','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('dataset.channels','["C3", "C4", "P7", "P8"]','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('dataset.task','left_right','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('dataset.sessions','1','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('dataset.runs','null','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('dataset.trials','24','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('dataset.n_chans','8','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('dataset.sfreq','160','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('dataset.effect','0.4','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('dataset.gaze','0.0','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('dataset.muscle','0.0','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('dataset.anticipation','0.0','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('dataset.seed','0','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.calibration.Calibration','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('protocol.trials','0','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('protocol.validation','0.15','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('protocol.split_windows','false','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('seed','0','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('jobs','1','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('threads','1','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('engine','local','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "params" VALUES('dataset','simulated','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing','rhythm','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('augmentation','none','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('model','framed_ridge','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('protocol','calibration','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('experiment','bci','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing.channels','null','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing.reference','null','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing.notch','null','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing.l_freq','8','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing.h_freq','30','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing.order','4','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing.causal','true','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing.tmin','0.5','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing.tmax','null','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing.normalise','null','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing.align','running','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing.window','null','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing.stride','null','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing.stream','2.0','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing.standardise','false','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing.pca','null','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing.ica','false','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('preprocessing.balance','false','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('model.class','mibench.models.ridge.Ridge','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('model.features.class','mibench.preprocessing.rhythms.FramedRhythms','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('model.features.bands','[[8, 11], [11, 14], [14, 19], [19, 30]]','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('model.features.frame','0.5','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('model.features.decay','2.0','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('model.features.mirror','true','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('dataset.class','mibench.data.simulated.Simulated','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('dataset.subjects','1-3','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('dataset.channels','["C3", "C4", "P7", "P8"]','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('dataset.task','left_right','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('dataset.sessions','1','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('dataset.runs','null','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('dataset.trials','24','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('dataset.n_chans','8','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('dataset.sfreq','160','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('dataset.effect','0.4','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('dataset.gaze','0.0','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('dataset.muscle','0.0','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('dataset.anticipation','0.0','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('dataset.seed','0','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.calibration.Calibration','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('protocol.trials','12','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('protocol.validation','0.15','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('protocol.split_windows','false','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('seed','0','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('jobs','1','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('threads','1','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('engine','local','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "params" VALUES('dataset','simulated','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing','mu_beta','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('augmentation','none','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('model','csp_lda','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('protocol','subject_independent','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing.channels','null','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing.reference','null','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing.notch','null','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing.l_freq','8','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing.h_freq','32','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing.order','4','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing.causal','false','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing.tmin','0.0','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing.tmax','3.0','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing.normalise','null','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing.align','null','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing.window','null','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing.stride','null','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing.stream','null','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing.standardise','false','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing.pca','null','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing.ica','false','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('preprocessing.balance','false','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('model.class','mibench.models.classical.Lda','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('model.shrinkage','null','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('model.features.class','mibench.preprocessing.spatial.Csp','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('model.features.n_filters','2','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('dataset.class','mibench.data.simulated.Simulated','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('dataset.subjects','1-3','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('dataset.channels','["C3", "C4", "P7", "P8"]','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('dataset.task','left_right','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('dataset.sessions','1','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('dataset.runs','null','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('dataset.trials','12','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('dataset.n_chans','8','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('dataset.sfreq','160','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('dataset.effect','0.4','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('dataset.gaze','0.0','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('dataset.muscle','0.0','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('dataset.anticipation','0.0','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('dataset.seed','0','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.protocols.SubjectIndependent','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('protocol.folds','3','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('protocol.validation','0.15','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('protocol.split_windows','false','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('seed','0','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('jobs','1','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('threads','1','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('engine','local','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "params" VALUES('dataset','simulated','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing','mu_beta','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('augmentation','none','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('model','csp_lda','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('protocol','subject_independent','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing.channels','null','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing.reference','null','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing.notch','null','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing.l_freq','8','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing.h_freq','32','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing.order','4','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing.causal','false','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing.tmin','0.0','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing.tmax','3.0','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing.normalise','null','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing.align','null','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing.window','null','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing.stride','null','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing.stream','null','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing.standardise','false','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing.pca','null','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing.ica','false','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('preprocessing.balance','false','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('model.class','mibench.models.classical.Lda','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('model.shrinkage','null','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('model.features.class','mibench.preprocessing.spatial.Csp','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('model.features.n_filters','2','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('dataset.class','mibench.data.simulated.Simulated','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('dataset.subjects','1-3','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('dataset.channels','["C3", "C4", "P7", "P8"]','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('dataset.task','left_right','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('dataset.sessions','1','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('dataset.runs','null','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('dataset.trials','12','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('dataset.n_chans','8','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('dataset.sfreq','160','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('dataset.effect','0.4','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('dataset.gaze','0.0','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('dataset.muscle','0.0','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('dataset.anticipation','0.0','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('dataset.seed','0','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.protocols.SubjectIndependent','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('protocol.folds','3','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('protocol.validation','0.15','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('protocol.split_windows','false','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('seed','1','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('jobs','1','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('threads','1','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('engine','local','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "params" VALUES('dataset','simulated','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing','mu_beta','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('augmentation','none','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('model','csp_lda','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('protocol','subject_independent','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing.channels','null','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing.reference','null','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing.notch','null','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing.l_freq','8','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing.h_freq','32','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing.order','4','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing.causal','false','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing.tmin','0.0','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing.tmax','3.0','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing.normalise','null','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing.align','null','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing.window','null','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing.stride','null','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing.stream','null','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing.standardise','false','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing.pca','null','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing.ica','false','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('preprocessing.balance','false','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('model.class','mibench.models.classical.Lda','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('model.shrinkage','null','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('model.features.class','mibench.preprocessing.spatial.Csp','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('model.features.n_filters','4','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('dataset.class','mibench.data.simulated.Simulated','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('dataset.subjects','1-3','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('dataset.channels','["C3", "C4", "P7", "P8"]','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('dataset.task','left_right','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('dataset.sessions','1','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('dataset.runs','null','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('dataset.trials','12','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('dataset.n_chans','8','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('dataset.sfreq','160','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('dataset.effect','0.4','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('dataset.gaze','0.0','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('dataset.muscle','0.0','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('dataset.anticipation','0.0','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('dataset.seed','0','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.protocols.SubjectIndependent','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('protocol.folds','3','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('protocol.validation','0.15','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('protocol.split_windows','false','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('seed','0','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('jobs','1','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('threads','1','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('engine','local','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "params" VALUES('dataset','simulated','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing','mu_beta','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('augmentation','none','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('model','csp_lda','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('protocol','subject_independent','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing.channels','null','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing.reference','null','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing.notch','null','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing.l_freq','8','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing.h_freq','32','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing.order','4','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing.causal','false','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing.tmin','0.0','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing.tmax','3.0','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing.normalise','null','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing.align','null','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing.window','null','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing.stride','null','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing.stream','null','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing.standardise','false','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing.pca','null','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing.ica','false','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('preprocessing.balance','false','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('model.class','mibench.models.classical.Lda','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('model.shrinkage','null','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('model.features.class','mibench.preprocessing.spatial.Csp','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('model.features.n_filters','4','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('dataset.class','mibench.data.simulated.Simulated','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('dataset.subjects','1-3','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('dataset.channels','["C3", "C4", "P7", "P8"]','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('dataset.task','left_right','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('dataset.sessions','1','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('dataset.runs','null','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('dataset.trials','12','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('dataset.n_chans','8','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('dataset.sfreq','160','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('dataset.effect','0.4','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('dataset.gaze','0.0','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('dataset.muscle','0.0','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('dataset.anticipation','0.0','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('dataset.seed','0','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.protocols.SubjectIndependent','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('protocol.folds','3','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('protocol.validation','0.15','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('protocol.split_windows','false','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('seed','1','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('jobs','1','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('threads','1','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('engine','local','4febfe30ad35408296475f4142f83172');
INSERT INTO "params" VALUES('dataset','simulated','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing','mu_beta','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('augmentation','none','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('model','csp_lda','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('protocol','subject_independent','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing.channels','null','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing.reference','null','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing.notch','null','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing.l_freq','8','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing.h_freq','32','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing.order','4','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing.causal','false','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing.tmin','0.0','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing.tmax','3.0','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing.normalise','null','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing.align','null','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing.window','null','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing.stride','null','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing.stream','null','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing.standardise','false','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing.pca','null','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing.ica','false','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('preprocessing.balance','false','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('model.class','mibench.models.classical.Lda','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('model.shrinkage','null','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('model.features.class','mibench.preprocessing.spatial.Csp','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('model.features.n_filters','6','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('dataset.class','mibench.data.simulated.Simulated','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('dataset.subjects','1-3','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('dataset.channels','["C3", "C4", "P7", "P8"]','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('dataset.task','left_right','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('dataset.sessions','1','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('dataset.runs','null','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('dataset.trials','12','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('dataset.n_chans','8','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('dataset.sfreq','160','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('dataset.effect','0.4','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('dataset.gaze','0.0','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('dataset.muscle','0.0','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('dataset.anticipation','0.0','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('dataset.seed','2','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.protocols.SubjectIndependent','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('protocol.folds','3','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('protocol.validation','0.15','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('protocol.split_windows','false','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('seed','0','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('jobs','1','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('threads','1','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('engine','local','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "params" VALUES('dataset','simulated','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing','mu_beta','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('augmentation','none','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('model','csp_lda','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('protocol','subject_independent','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing.channels','null','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing.reference','null','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing.notch','null','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing.l_freq','8','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing.h_freq','32','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing.order','4','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing.causal','false','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing.tmin','0.0','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing.tmax','3.0','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing.normalise','null','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing.align','null','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing.window','null','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing.stride','null','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing.stream','null','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing.standardise','false','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing.pca','null','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing.ica','false','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('preprocessing.balance','false','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('model.class','mibench.models.classical.Lda','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('model.shrinkage','null','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('model.features.class','mibench.preprocessing.spatial.Csp','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('model.features.n_filters','6','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('dataset.class','mibench.data.simulated.Simulated','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('dataset.subjects','1-3','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('dataset.channels','["C3", "C4", "P7", "P8"]','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('dataset.task','left_right','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('dataset.sessions','1','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('dataset.runs','null','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('dataset.trials','12','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('dataset.n_chans','8','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('dataset.sfreq','160','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('dataset.effect','0.4','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('dataset.gaze','0.0','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('dataset.muscle','0.0','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('dataset.anticipation','0.0','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('dataset.seed','3','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.protocols.SubjectIndependent','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('protocol.folds','3','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('protocol.validation','0.15','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('protocol.split_windows','false','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('seed','0','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('jobs','1','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('threads','1','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('engine','local','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "params" VALUES('dataset','simulated','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing','mu_beta','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('augmentation','none','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('model','tangent_lr','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('protocol','subject_independent','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing.channels','null','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing.reference','null','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing.notch','null','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing.l_freq','8','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing.h_freq','32','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing.order','4','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing.causal','false','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing.tmin','0.0','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing.tmax','3.0','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing.normalise','null','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing.align','null','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing.window','null','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing.stride','null','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing.stream','null','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing.standardise','false','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing.pca','null','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing.ica','false','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('preprocessing.balance','false','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('model.class','mibench.models.classical.Logistic','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('model.C','1.0','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('model.features.class','mibench.preprocessing.spatial.Tangent','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('dataset.class','mibench.data.simulated.Simulated','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('dataset.subjects','1-3','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('dataset.channels','["C3", "C4", "P7", "P8"]','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('dataset.task','left_right','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('dataset.sessions','1','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('dataset.runs','null','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('dataset.trials','12','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('dataset.n_chans','8','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('dataset.sfreq','160','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('dataset.effect','0.4','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('dataset.gaze','0.0','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('dataset.muscle','0.0','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('dataset.anticipation','0.0','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('dataset.seed','2','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.protocols.SubjectIndependent','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('protocol.folds','3','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('protocol.validation','0.15','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('protocol.split_windows','false','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('seed','0','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('jobs','1','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('threads','1','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('engine','local','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "params" VALUES('dataset','simulated','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing','mu_beta','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('augmentation','none','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('model','tangent_lr','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('protocol','subject_independent','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing.channels','null','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing.reference','null','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing.notch','null','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing.l_freq','8','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing.h_freq','32','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing.order','4','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing.causal','false','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing.tmin','0.0','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing.tmax','3.0','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing.normalise','null','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing.align','null','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing.window','null','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing.stride','null','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing.stream','null','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing.standardise','false','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing.pca','null','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing.ica','false','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('preprocessing.balance','false','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('model.class','mibench.models.classical.Logistic','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('model.C','1.0','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('model.features.class','mibench.preprocessing.spatial.Tangent','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('dataset.class','mibench.data.simulated.Simulated','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('dataset.subjects','1-3','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('dataset.channels','["C3", "C4", "P7", "P8"]','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('dataset.task','left_right','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('dataset.sessions','1','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('dataset.runs','null','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('dataset.trials','12','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('dataset.n_chans','8','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('dataset.sfreq','160','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('dataset.effect','0.4','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('dataset.gaze','0.0','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('dataset.muscle','0.0','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('dataset.anticipation','0.0','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('dataset.seed','3','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.protocols.SubjectIndependent','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('protocol.folds','3','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('protocol.validation','0.15','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('protocol.split_windows','false','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('seed','0','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('jobs','1','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('threads','1','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('engine','local','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "params" VALUES('dataset','simulated','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing','raw','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('augmentation','none','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('model','eegnet','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('optimizer','gd','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('protocol','subject_independent','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing.channels','null','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing.reference','null','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing.notch','null','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing.l_freq','null','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing.h_freq','null','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing.order','4','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing.causal','false','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing.tmin','0.0','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing.tmax','2','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing.normalise','null','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing.align','null','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing.window','null','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing.stride','null','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing.stream','null','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing.standardise','false','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing.pca','null','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing.ica','false','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('preprocessing.balance','false','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('model.class','mibench.models.networks.eegnet.EEGNet','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('model.filters','2','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('model.depth','2','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('model.kernel','64','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('model.separable_kernel','16','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('model.pool1','4','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('model.pool2','8','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('model.dropout','0.25','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('model.max_norm','1.0','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('model.norm_momentum','0.1','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('optimizer.class','torch.optim.SGD','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('optimizer.lr','0.01','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('optimizer.weight_decay','0.0','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('trainer.max_epochs','2','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('trainer.patience','15','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('trainer.batch_size','64','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('trainer.schedule','cosine','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('trainer.step_epochs','10','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('trainer.step_factor','0.1','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('trainer.channel_dropout','0.0','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('trainer.refit','false','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('trainer.accelerator','auto','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('dataset.class','mibench.data.simulated.Simulated','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('dataset.subjects','1-3','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('dataset.channels','null','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('dataset.task','left_right','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('dataset.sessions','1','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('dataset.runs','null','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('dataset.trials','12','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('dataset.n_chans','8','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('dataset.sfreq','160','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('dataset.effect','0.4','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('dataset.gaze','1','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('dataset.muscle','0.0','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('dataset.anticipation','0.0','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('dataset.seed','0','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.protocols.SubjectIndependent','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('protocol.folds','3','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('protocol.validation','0.15','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('protocol.split_windows','false','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('seed','0','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('jobs','1','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('threads','1','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('engine','local','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "params" VALUES('dataset','recordings','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing','mu_beta','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('augmentation','none','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('model','csp_lda','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('protocol','kfold','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing.channels','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing.reference','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing.notch','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing.l_freq','8','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing.h_freq','32','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing.order','4','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing.causal','false','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing.tmin','0.0','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing.tmax','3.0','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing.normalise','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing.align','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing.window','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing.stride','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing.stream','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing.standardise','false','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing.pca','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing.ica','false','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('preprocessing.balance','false','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('model.class','mibench.models.classical.Lda','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('model.shrinkage','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('model.features.class','mibench.preprocessing.spatial.Csp','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('model.features.n_filters','6','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset.class','mibench.data.recordings.Recordings','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset.root','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset.classes','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset.subjects','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset.sessions','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset.runs','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset.task','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset.exclude','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset.channels','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset.eog','false','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset.pattern','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset.drop_artifacts','true','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset.events','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset.signals','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset.sfreq','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset.unit','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset.channel_names','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset.axes','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset.epoch_start','null','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset.sorted_by_class','false','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.protocols.KFold','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('protocol.folds','3','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('protocol.validation','0.15','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('protocol.split_windows','false','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('seed','0','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('jobs','1','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('threads','1','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('engine','local','cb0caf85730f437199edd21465abea65');
INSERT INTO "params" VALUES('dataset','simulated','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing','mu_beta','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('augmentation','none','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('model','tangent_lr','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('protocol','kfold','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing.channels','null','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing.reference','null','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing.notch','null','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing.l_freq','8','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing.h_freq','32','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing.order','4','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing.causal','false','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing.tmin','0.0','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing.tmax','3.0','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing.normalise','null','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing.align','null','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing.window','1.5','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing.stride','null','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing.stream','null','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing.standardise','false','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing.pca','null','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing.ica','false','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('preprocessing.balance','false','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('model.class','mibench.models.classical.Logistic','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('model.C','1.0','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('model.features.class','mibench.preprocessing.spatial.Tangent','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('dataset.class','mibench.data.simulated.Simulated','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('dataset.subjects','1-3','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('dataset.channels','["C3", "C4", "P7", "P8"]','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('dataset.task','left_right','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('dataset.sessions','1','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('dataset.runs','null','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('dataset.trials','12','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('dataset.n_chans','8','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('dataset.sfreq','160','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('dataset.effect','0.4','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('dataset.gaze','0.0','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('dataset.muscle','0.0','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('dataset.anticipation','0.0','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('dataset.seed','0','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.protocols.KFold','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('protocol.folds','3','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('protocol.validation','0.15','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('protocol.split_windows','true','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('seed','0','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('jobs','1','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('threads','1','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('engine','local','5d3b184728f24acd926973a26268e491');
INSERT INTO "params" VALUES('dataset','simulated','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing','raw','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('augmentation','none','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('model','slow_lda','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('protocol','subject_independent','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing.channels','null','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing.reference','null','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing.notch','null','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing.l_freq','null','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing.h_freq','null','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing.order','4','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing.causal','false','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing.tmin','0.0','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing.tmax','null','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing.normalise','null','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing.align','null','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing.window','null','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing.stride','null','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing.stream','null','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing.standardise','false','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing.pca','null','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing.ica','false','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('preprocessing.balance','false','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('model.class','mibench.models.classical.Lda','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('model.shrinkage','auto','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('model.features.class','mibench.preprocessing.features.SlowPotentials','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('model.features.segment','0.1','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('dataset.class','mibench.data.simulated.Simulated','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('dataset.subjects','1-3','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('dataset.channels','null','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('dataset.task','left_right','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('dataset.sessions','2','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('dataset.runs','null','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('dataset.trials','12','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('dataset.n_chans','8','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('dataset.sfreq','160','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('dataset.effect','0.4','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('dataset.gaze','1','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('dataset.muscle','0.0','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('dataset.anticipation','0.0','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('dataset.seed','0','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.protocols.SubjectIndependent','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('protocol.folds','3','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('protocol.validation','0.15','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('protocol.split_windows','false','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('seed','0','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('jobs','1','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('threads','1','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "params" VALUES('engine','local','a9eed426d2aa4f958045315495053e1d');
CREATE TABLE "registered_model_aliases" (
	alias VARCHAR(256) NOT NULL, 
	version INTEGER NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT registered_model_alias_pk PRIMARY KEY (workspace, name, alias), 
	CONSTRAINT fk_registered_model_aliases_registered_models FOREIGN KEY(workspace, name) REFERENCES registered_models (workspace, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE "registered_model_tags" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(5000), 
	name VARCHAR(256) NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT registered_model_tag_pk PRIMARY KEY (workspace, "key", name), 
	CONSTRAINT fk_registered_model_tags_registered_models FOREIGN KEY(workspace, name) REFERENCES registered_models (workspace, name) ON UPDATE CASCADE
);
CREATE TABLE "registered_models" (
	name VARCHAR(256) NOT NULL, 
	creation_time BIGINT, 
	last_updated_time BIGINT, 
	description VARCHAR(5000), 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT registered_model_pk PRIMARY KEY (workspace, name)
);
CREATE TABLE review_queue_items (
	queue_id VARCHAR(36) NOT NULL, 
	item_type VARCHAR(16) NOT NULL, 
	item_id VARCHAR(50) NOT NULL, 
	status VARCHAR(16) NOT NULL, 
	completed_by VARCHAR(250), 
	completed_time_ms BIGINT, 
	creation_time_ms BIGINT NOT NULL, 
	last_update_time_ms BIGINT NOT NULL, 
	CONSTRAINT review_queue_items_pk PRIMARY KEY (queue_id, item_id), 
	CONSTRAINT fk_review_queue_items_queue_id FOREIGN KEY(queue_id) REFERENCES review_queues (queue_id) ON DELETE CASCADE
);
CREATE TABLE review_queue_label_schemas (
	queue_id VARCHAR(36) NOT NULL, 
	schema_id VARCHAR(36) NOT NULL, 
	CONSTRAINT review_queue_label_schemas_pk PRIMARY KEY (queue_id, schema_id), 
	CONSTRAINT fk_review_queue_label_schemas_queue_id FOREIGN KEY(queue_id) REFERENCES review_queues (queue_id) ON DELETE CASCADE
);
CREATE TABLE review_queue_users (
	queue_id VARCHAR(36) NOT NULL, 
	user_id VARCHAR(250) NOT NULL, 
	CONSTRAINT review_queue_users_pk PRIMARY KEY (queue_id, user_id), 
	CONSTRAINT fk_review_queue_users_queue_id FOREIGN KEY(queue_id) REFERENCES review_queues (queue_id) ON DELETE CASCADE
);
CREATE TABLE review_queues (
	queue_id VARCHAR(36) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	name VARCHAR(250) NOT NULL, 
	queue_type VARCHAR(16) NOT NULL, 
	created_by VARCHAR(255), 
	creation_time_ms BIGINT NOT NULL, 
	last_update_time_ms BIGINT NOT NULL, 
	name_key VARCHAR(250) NOT NULL, 
	CONSTRAINT review_queues_pk PRIMARY KEY (queue_id), 
	CONSTRAINT fk_review_queues_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE, 
	CONSTRAINT uq_review_queues_experiment_name_key UNIQUE (experiment_id, name_key)
);
CREATE TABLE "runs" (
	run_uuid VARCHAR(32) NOT NULL, 
	name VARCHAR(250), 
	source_type VARCHAR(20), 
	source_name VARCHAR(500), 
	entry_point_name VARCHAR(50), 
	user_id VARCHAR(256), 
	status VARCHAR(9), 
	start_time BIGINT, 
	end_time BIGINT, 
	source_version VARCHAR(50), 
	lifecycle_stage VARCHAR(20), 
	artifact_uri VARCHAR(200), 
	experiment_id INTEGER, deleted_time BIGINT, 
	CONSTRAINT run_pk PRIMARY KEY (run_uuid), 
	CONSTRAINT runs_lifecycle_stage CHECK (lifecycle_stage IN ('active', 'deleted')), 
	CONSTRAINT source_type CHECK (source_type IN ('NOTEBOOK', 'JOB', 'LOCAL', 'UNKNOWN', 'PROJECT')), 
	FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CHECK (status IN ('SCHEDULED', 'FAILED', 'FINISHED', 'RUNNING', 'KILLED'))
);
INSERT INTO "runs" VALUES('1eddc1972efc458cb336fdf563621e82','model: bci on simulated, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P8], calibrated','UNKNOWN','','','unknown','FINISHED',1798161707700,1798161709625,'','active','file:///FIXTURES/mlartifacts/1eddc1972efc458cb336fdf563621e82/artifacts',1,NULL);
INSERT INTO "runs" VALUES('bb3114486f894fb6b78f4a480ef191d9','bci on simulated, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P8], trials=24, protoco','UNKNOWN','','','unknown','FINISHED',1798161720104,1798161720177,'','active','file:///FIXTURES/mlartifacts/bb3114486f894fb6b78f4a480ef191d9/artifacts',1,NULL);
INSERT INTO "runs" VALUES('ad5267b8fed24fb3824bb4fa8a76b2f5','sweep of protocol.trials: bci on simulated','UNKNOWN','','','unknown','FINISHED',1798161720304,1798161720726,'','active','file:///FIXTURES/mlartifacts/ad5267b8fed24fb3824bb4fa8a76b2f5/artifacts',1,NULL);
INSERT INTO "runs" VALUES('c2acef9e6f6f497893d039bb0dd4ecf6','bci on simulated, protocol.trials=0, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P8],','UNKNOWN','','','unknown','FINISHED',1798161720312,1798161720360,'','active','file:///FIXTURES/mlartifacts/c2acef9e6f6f497893d039bb0dd4ecf6/artifacts',1,NULL);
INSERT INTO "runs" VALUES('f7ca81049eda4f7abad9319ea25ad244','bci on simulated, protocol.trials=12, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P8]','UNKNOWN','','','unknown','FINISHED',1798161720544,1798161720594,'','active','file:///FIXTURES/mlartifacts/f7ca81049eda4f7abad9319ea25ad244/artifacts',1,NULL);
INSERT INTO "runs" VALUES('bf2eab0c1f4547e8bfec63149b456e04','sweep of model.features.n_filters, seed: csp_lda on simulated','UNKNOWN','','','unknown','FINISHED',1798161720852,1798161721402,'','active','file:///FIXTURES/mlartifacts/bf2eab0c1f4547e8bfec63149b456e04/artifacts',1,NULL);
INSERT INTO "runs" VALUES('ea8b2b8a58fa48908a1def522da8d4d5','csp_lda on simulated, features.n_filters=2, seed=0, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels','UNKNOWN','','','unknown','FINISHED',1798161720862,1798161720911,'','active','file:///FIXTURES/mlartifacts/ea8b2b8a58fa48908a1def522da8d4d5/artifacts',1,NULL);
INSERT INTO "runs" VALUES('1cc8aa192cd543da882d90f8b57eb0d5','csp_lda on simulated, features.n_filters=2, seed=1, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels','UNKNOWN','','','unknown','FINISHED',1798161720975,1798161721023,'','active','file:///FIXTURES/mlartifacts/1cc8aa192cd543da882d90f8b57eb0d5/artifacts',1,NULL);
INSERT INTO "runs" VALUES('be0b8971af2f4eef9253ad933ca6dfee','csp_lda on simulated, features.n_filters=4, seed=0, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels','UNKNOWN','','','unknown','FINISHED',1798161721090,1798161721140,'','active','file:///FIXTURES/mlartifacts/be0b8971af2f4eef9253ad933ca6dfee/artifacts',1,NULL);
INSERT INTO "runs" VALUES('4febfe30ad35408296475f4142f83172','csp_lda on simulated, features.n_filters=4, seed=1, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels','UNKNOWN','','','unknown','FINISHED',1798161721205,1798161721251,'','active','file:///FIXTURES/mlartifacts/4febfe30ad35408296475f4142f83172/artifacts',1,NULL);
INSERT INTO "runs" VALUES('1a1bfb5c729c46f2bc761e7c77456583','sweep of model, dataset.seed','UNKNOWN','','','unknown','FINISHED',1798161721820,1798161722412,'','active','file:///FIXTURES/mlartifacts/1a1bfb5c729c46f2bc761e7c77456583/artifacts',1,NULL);
INSERT INTO "runs" VALUES('8d1dc3049ee04924ae5368fedfff961d','csp_lda on simulated, seed=2, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P8], protoc','UNKNOWN','','','unknown','FINISHED',1798161721829,1798161721879,'','active','file:///FIXTURES/mlartifacts/8d1dc3049ee04924ae5368fedfff961d/artifacts',1,NULL);
INSERT INTO "runs" VALUES('c2051753b5cd4b6fa5233d996d8813b7','csp_lda on simulated, seed=3, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P8], protoc','UNKNOWN','','','unknown','FINISHED',1798161721971,1798161722026,'','active','file:///FIXTURES/mlartifacts/c2051753b5cd4b6fa5233d996d8813b7/artifacts',1,NULL);
INSERT INTO "runs" VALUES('d34b832705764d39b6c1ec6431753fb0','tangent_lr on simulated, seed=2, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P8], pro','UNKNOWN','','','unknown','FINISHED',1798161722102,1798161722151,'','active','file:///FIXTURES/mlartifacts/d34b832705764d39b6c1ec6431753fb0/artifacts',1,NULL);
INSERT INTO "runs" VALUES('f28657c9d8f44b49949ae809682312d4','tangent_lr on simulated, seed=3, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P8], pro','UNKNOWN','','','unknown','FINISHED',1798161722228,1798161722277,'','active','file:///FIXTURES/mlartifacts/f28657c9d8f44b49949ae809682312d4/artifacts',1,NULL);
INSERT INTO "runs" VALUES('89576d633c1d475d8249e5bd488fcbed','sweep of optimizer.lr: eegnet on simulated','UNKNOWN','','','unknown','FAILED',1798161723969,1798161724147,'','active','file:///FIXTURES/mlartifacts/89576d633c1d475d8249e5bd488fcbed/artifacts',1,NULL);
INSERT INTO "runs" VALUES('f949ad1aa1c44b8c9854318c6724477f','eegnet on simulated, optimizer.lr=0.01, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P','UNKNOWN','','','unknown','FINISHED',1798161723978,1798161724033,'','active','file:///FIXTURES/mlartifacts/f949ad1aa1c44b8c9854318c6724477f/artifacts',1,NULL);
INSERT INTO "runs" VALUES('cb0caf85730f437199edd21465abea65','csp_lda on recordings, protocol=kfold, protocol.folds=3','UNKNOWN','','','unknown','FINISHED',1798161724449,1798161724503,'','active','file:///FIXTURES/mlartifacts/cb0caf85730f437199edd21465abea65/artifacts',1,NULL);
INSERT INTO "runs" VALUES('5d3b184728f24acd926973a26268e491','[LEAKY] tangent_lr on simulated, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P8], protocol.fo','UNKNOWN','','','unknown','FINISHED',1798161724911,1798161724970,'','active','file:///FIXTURES/mlartifacts/5d3b184728f24acd926973a26268e491/artifacts',1,NULL);
INSERT INTO "runs" VALUES('a9eed426d2aa4f958045315495053e1d','audit: slow_lda on simulated, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P8], protocol.fold','UNKNOWN','','','unknown','FINISHED',1798161733326,1798161733416,'','active','file:///FIXTURES/mlartifacts/a9eed426d2aa4f958045315495053e1d/artifacts',1,NULL);
CREATE TABLE scheduler_leases (
	lease_key VARCHAR(255) NOT NULL, 
	acquired_at BIGINT NOT NULL, 
	ttl_seconds INTEGER NOT NULL, 
	CONSTRAINT scheduler_leases_pk PRIMARY KEY (lease_key)
);
CREATE TABLE scorer_versions (
	scorer_id VARCHAR(36) NOT NULL, 
	scorer_version INTEGER NOT NULL, 
	serialized_scorer TEXT NOT NULL, 
	creation_time BIGINT, 
	CONSTRAINT scorer_version_pk PRIMARY KEY (scorer_id, scorer_version), 
	CONSTRAINT fk_scorer_versions_scorer_id FOREIGN KEY(scorer_id) REFERENCES scorers (scorer_id) ON DELETE CASCADE
);
CREATE TABLE scorers (
	experiment_id INTEGER NOT NULL, 
	scorer_name VARCHAR(256) NOT NULL, 
	scorer_id VARCHAR(36) NOT NULL, 
	CONSTRAINT scorer_pk PRIMARY KEY (scorer_id), 
	CONSTRAINT fk_scorers_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE
);
CREATE TABLE "secrets" (
	secret_id VARCHAR(36) NOT NULL, 
	secret_name VARCHAR(255) NOT NULL, 
	encrypted_value BLOB NOT NULL, 
	wrapped_dek BLOB NOT NULL, 
	kek_version INTEGER NOT NULL, 
	masked_value VARCHAR(500) NOT NULL, 
	provider VARCHAR(64), 
	auth_config TEXT, 
	description TEXT, 
	created_by VARCHAR(255), 
	created_at BIGINT NOT NULL, 
	last_updated_by VARCHAR(255), 
	last_updated_at BIGINT NOT NULL, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT secrets_pk PRIMARY KEY (secret_id), 
	CONSTRAINT uq_secrets_workspace_secret_name UNIQUE (workspace, secret_name)
);
CREATE TABLE skill_aliases (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	alias VARCHAR(256) NOT NULL, 
	version INTEGER NOT NULL, 
	CONSTRAINT skill_aliases_pk PRIMARY KEY (workspace, organization, name, alias), 
	CONSTRAINT skill_aliases_skill_fkey FOREIGN KEY(workspace, organization, name) REFERENCES skills (workspace, organization, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE skill_tags (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value TEXT, 
	CONSTRAINT skill_tags_pk PRIMARY KEY (workspace, organization, name, "key"), 
	CONSTRAINT skill_tags_skill_fkey FOREIGN KEY(workspace, organization, name) REFERENCES skills (workspace, organization, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE skill_version_tags (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	version INTEGER NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value TEXT, 
	CONSTRAINT skill_version_tags_pk PRIMARY KEY (workspace, organization, name, version, "key"), 
	CONSTRAINT skill_version_tags_version_fkey FOREIGN KEY(workspace, organization, name, version) REFERENCES skill_versions (workspace, organization, name, version) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE skill_versions (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	version INTEGER NOT NULL, 
	source_type VARCHAR(20), 
	source VARCHAR(2048), 
	ref VARCHAR(2048), 
	subpath VARCHAR(2048), 
	digest VARCHAR(64), 
	status VARCHAR(20) DEFAULT 'active' NOT NULL, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT skill_versions_pk PRIMARY KEY (workspace, organization, name, version), 
	CONSTRAINT skill_versions_skill_fkey FOREIGN KEY(workspace, organization, name) REFERENCES skills (workspace, organization, name) ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE TABLE skills (
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	organization VARCHAR(64) DEFAULT '' NOT NULL, 
	name VARCHAR(128) NOT NULL, 
	description TEXT, 
	icons JSON, 
	search_text TEXT, 
	created_by VARCHAR(256), 
	last_updated_by VARCHAR(256), 
	created_at BIGINT NOT NULL, 
	last_updated_at BIGINT NOT NULL, 
	CONSTRAINT skills_pk PRIMARY KEY (workspace, organization, name)
);
CREATE TABLE span_metrics (
	trace_id VARCHAR(50) NOT NULL, 
	span_id VARCHAR(50) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value FLOAT, 
	CONSTRAINT span_metrics_pk PRIMARY KEY (trace_id, span_id, "key"), 
	CONSTRAINT fk_span_metrics_span FOREIGN KEY(trace_id, span_id) REFERENCES spans (trace_id, span_id) ON DELETE CASCADE
);
CREATE TABLE "spans" (
	trace_id VARCHAR(50) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	span_id VARCHAR(50) NOT NULL, 
	parent_span_id VARCHAR(50), 
	name TEXT, 
	type VARCHAR(500), 
	status VARCHAR(50) NOT NULL, 
	start_time_unix_nano BIGINT NOT NULL, 
	end_time_unix_nano BIGINT, 
	duration_ns BIGINT GENERATED ALWAYS AS (end_time_unix_nano - start_time_unix_nano) STORED, 
	content TEXT NOT NULL, 
	input_cost FLOAT, 
	output_cost FLOAT, 
	total_cost FLOAT, 
	model_name VARCHAR(500), 
	model_provider VARCHAR(500), 
	CONSTRAINT spans_pk PRIMARY KEY (trace_id, span_id), 
	CONSTRAINT fk_spans_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id), 
	CONSTRAINT fk_spans_trace_id FOREIGN KEY(trace_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE sql_assessment_daily_rollups (
	id INTEGER NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	rollup_day DATE NOT NULL, 
	metric_name VARCHAR(250) NOT NULL, 
	grouping_set VARCHAR(50) NOT NULL, 
	sample_count BIGINT NOT NULL, 
	sum_value FLOAT, 
	min_value FLOAT, 
	max_value FLOAT, 
	CONSTRAINT sql_assessment_daily_rollups_pk PRIMARY KEY (id)
);
CREATE TABLE sql_span_cost_daily_rollups (
	id INTEGER NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	rollup_day DATE NOT NULL, 
	metric_name VARCHAR(250) NOT NULL, 
	grouping_set VARCHAR(50) NOT NULL, 
	model_name VARCHAR(500), 
	model_provider VARCHAR(500), 
	sample_count BIGINT NOT NULL, 
	sum_value FLOAT, 
	min_value FLOAT, 
	max_value FLOAT, 
	CONSTRAINT sql_span_cost_daily_rollups_pk PRIMARY KEY (id)
);
CREATE TABLE sql_trace_metric_daily_rollups (
	id INTEGER NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	rollup_day DATE NOT NULL, 
	metric_name VARCHAR(250) NOT NULL, 
	grouping_set VARCHAR(50) NOT NULL, 
	trace_status VARCHAR(50), 
	sample_count BIGINT NOT NULL, 
	sum_value FLOAT, 
	min_value FLOAT, 
	max_value FLOAT, 
	p50_value FLOAT, 
	p90_value FLOAT, 
	p99_value FLOAT, 
	CONSTRAINT sql_trace_metric_daily_rollups_pk PRIMARY KEY (id)
);
CREATE TABLE sql_trace_rollup_rebuild_queue (
	experiment_id INTEGER NOT NULL, 
	rollup_day DATE NOT NULL, 
	rollup_family VARCHAR(50) NOT NULL, 
	CONSTRAINT sql_trace_rollup_rebuild_queue_pk PRIMARY KEY (experiment_id, rollup_day, rollup_family)
);
CREATE TABLE "tags" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(8000), 
	run_uuid VARCHAR(32) NOT NULL, 
	CONSTRAINT tag_pk PRIMARY KEY ("key", run_uuid), 
	FOREIGN KEY(run_uuid) REFERENCES runs (run_uuid)
);
INSERT INTO "tags" VALUES('leaky','false','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "tags" VALUES('caveats','test_signal','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "tags" VALUES('caveat.test_signal','caution: Uses the test subject''s unlabelled signal: running alignment, by what came before each trial.','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "tags" VALUES('mlflow.note.content','    Uses the test subject''s unlabelled signal: running alignment, by what came before each trial.
    mibench calibrate models/bci person.edf','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "tags" VALUES('mibench.format_version','1','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "tags" VALUES('uses_unlabelled_test_signal','true','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "tags" VALUES('simulated','true','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "tags" VALUES('mibench.kind','model','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "tags" VALUES('mlflow.runName','model: bci on simulated, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P8], calibrated','1eddc1972efc458cb336fdf563621e82');
INSERT INTO "tags" VALUES('leaky','false','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "tags" VALUES('caveats','test_signal','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "tags" VALUES('caveat.test_signal','caution: Uses the test subject''s unlabelled signal: running alignment, by what came before each trial.','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "tags" VALUES('mlflow.note.content','    Uses the test subject''s unlabelled signal: running alignment, by what came before each trial.
    mibench run dataset.subjects=1-3 dataset.sessions=1 dataset.trials=12 dataset.n_chans=8 dataset.effect=0.4 "dataset.channels=[C3,C4,P7,P8]" jobs=1 dataset.trials=24 experiment=bci protocol=calibration protocol.trials=10','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "tags" VALUES('mibench.format_version','1','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "tags" VALUES('uses_unlabelled_test_signal','true','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "tags" VALUES('simulated','true','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "tags" VALUES('mibench.kind','run','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "tags" VALUES('mibench.id','c0aa9e92dd304282b88680069621b1c1','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/calibration','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "tags" VALUES('mlflow.runName','bci on simulated, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P8], trials=24, protoco','bb3114486f894fb6b78f4a480ef191d9');
INSERT INTO "tags" VALUES('mibench.kind','sweep','ad5267b8fed24fb3824bb4fa8a76b2f5');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','ad5267b8fed24fb3824bb4fa8a76b2f5');
INSERT INTO "tags" VALUES('mibench.swept','["protocol.trials"]','ad5267b8fed24fb3824bb4fa8a76b2f5');
INSERT INTO "tags" VALUES('mibench.id','747e773035f045ecb407d6774f4b13a9','ad5267b8fed24fb3824bb4fa8a76b2f5');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/curve','ad5267b8fed24fb3824bb4fa8a76b2f5');
INSERT INTO "tags" VALUES('mlflow.runName','sweep of protocol.trials: bci on simulated','ad5267b8fed24fb3824bb4fa8a76b2f5');
INSERT INTO "tags" VALUES('leaky','false','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "tags" VALUES('caveats','test_signal','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "tags" VALUES('caveat.test_signal','caution: Uses the test subject''s unlabelled signal: running alignment, by what came before each trial.','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "tags" VALUES('mlflow.note.content','    Uses the test subject''s unlabelled signal: running alignment, by what came before each trial.
    mibench run dataset.subjects=1-3 dataset.sessions=1 dataset.trials=12 dataset.n_chans=8 dataset.effect=0.4 "dataset.channels=[C3,C4,P7,P8]" jobs=1 dataset.trials=24 experiment=bci protocol=calibration protocol.trials=0','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "tags" VALUES('mibench.format_version','1','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "tags" VALUES('uses_unlabelled_test_signal','true','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "tags" VALUES('simulated','true','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "tags" VALUES('mibench.kind','run','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "tags" VALUES('mlflow.parentRunId','ad5267b8fed24fb3824bb4fa8a76b2f5','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "tags" VALUES('mibench.id','622091823a664be1b575dbaad7936c11','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/curve/0-trials=0','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "tags" VALUES('mlflow.runName','bci on simulated, protocol.trials=0, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P8],','c2acef9e6f6f497893d039bb0dd4ecf6');
INSERT INTO "tags" VALUES('leaky','false','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "tags" VALUES('caveats','test_signal','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "tags" VALUES('caveat.test_signal','caution: Uses the test subject''s unlabelled signal: running alignment, by what came before each trial.','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "tags" VALUES('mlflow.note.content','    Uses the test subject''s unlabelled signal: running alignment, by what came before each trial.
    mibench run dataset.subjects=1-3 dataset.sessions=1 dataset.trials=12 dataset.n_chans=8 dataset.effect=0.4 "dataset.channels=[C3,C4,P7,P8]" jobs=1 dataset.trials=24 experiment=bci protocol=calibration protocol.trials=12','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "tags" VALUES('mibench.format_version','1','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "tags" VALUES('uses_unlabelled_test_signal','true','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "tags" VALUES('simulated','true','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "tags" VALUES('mibench.kind','run','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "tags" VALUES('mlflow.parentRunId','ad5267b8fed24fb3824bb4fa8a76b2f5','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "tags" VALUES('mibench.id','2b429642a59c4ee4bb493125f77679e1','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/curve/1-trials=12','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "tags" VALUES('mlflow.runName','bci on simulated, protocol.trials=12, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P8]','f7ca81049eda4f7abad9319ea25ad244');
INSERT INTO "tags" VALUES('mibench.kind','sweep','bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "tags" VALUES('mibench.swept','["model.features.n_filters", "seed"]','bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "tags" VALUES('mibench.id','17f9a733fed047049e95cd89b06b8f2a','bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/sweep','bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "tags" VALUES('mlflow.runName','sweep of model.features.n_filters, seed: csp_lda on simulated','bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "tags" VALUES('leaky','false','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "tags" VALUES('caveats','none','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "tags" VALUES('mlflow.note.content','    mibench run dataset.subjects=1-3 dataset.sessions=1 dataset.trials=12 dataset.n_chans=8 dataset.effect=0.4 "dataset.channels=[C3,C4,P7,P8]" jobs=1 protocol.folds=3 model=csp_lda model.features.n_filters=2 seed=0','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "tags" VALUES('mibench.format_version','1','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "tags" VALUES('uses_unlabelled_test_signal','false','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "tags" VALUES('simulated','true','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "tags" VALUES('mibench.kind','run','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "tags" VALUES('mlflow.parentRunId','bf2eab0c1f4547e8bfec63149b456e04','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "tags" VALUES('mibench.id','715e044744b742a2ba198e14b990caab','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/sweep/0-n_filters=2-seed=0','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "tags" VALUES('mlflow.runName','csp_lda on simulated, features.n_filters=2, seed=0, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels','ea8b2b8a58fa48908a1def522da8d4d5');
INSERT INTO "tags" VALUES('leaky','false','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "tags" VALUES('caveats','none','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "tags" VALUES('mlflow.note.content','    mibench run dataset.subjects=1-3 dataset.sessions=1 dataset.trials=12 dataset.n_chans=8 dataset.effect=0.4 "dataset.channels=[C3,C4,P7,P8]" jobs=1 protocol.folds=3 model=csp_lda model.features.n_filters=2 seed=1','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "tags" VALUES('mibench.format_version','1','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "tags" VALUES('uses_unlabelled_test_signal','false','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "tags" VALUES('simulated','true','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "tags" VALUES('mibench.kind','run','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "tags" VALUES('mlflow.parentRunId','bf2eab0c1f4547e8bfec63149b456e04','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "tags" VALUES('mibench.id','8c76e0f7696740a0958fad60a5e677d7','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/sweep/1-n_filters=2-seed=1','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "tags" VALUES('mlflow.runName','csp_lda on simulated, features.n_filters=2, seed=1, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels','1cc8aa192cd543da882d90f8b57eb0d5');
INSERT INTO "tags" VALUES('leaky','false','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "tags" VALUES('caveats','none','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "tags" VALUES('mlflow.note.content','    mibench run dataset.subjects=1-3 dataset.sessions=1 dataset.trials=12 dataset.n_chans=8 dataset.effect=0.4 "dataset.channels=[C3,C4,P7,P8]" jobs=1 protocol.folds=3 model=csp_lda model.features.n_filters=4 seed=0','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "tags" VALUES('mibench.format_version','1','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "tags" VALUES('uses_unlabelled_test_signal','false','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "tags" VALUES('simulated','true','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "tags" VALUES('mibench.kind','run','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "tags" VALUES('mlflow.parentRunId','bf2eab0c1f4547e8bfec63149b456e04','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "tags" VALUES('mibench.id','5925e58230bb4edc95ca37fc5e02e0a0','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/sweep/2-n_filters=4-seed=0','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "tags" VALUES('mlflow.runName','csp_lda on simulated, features.n_filters=4, seed=0, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels','be0b8971af2f4eef9253ad933ca6dfee');
INSERT INTO "tags" VALUES('leaky','false','4febfe30ad35408296475f4142f83172');
INSERT INTO "tags" VALUES('caveats','none','4febfe30ad35408296475f4142f83172');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','4febfe30ad35408296475f4142f83172');
INSERT INTO "tags" VALUES('mlflow.note.content','    mibench run dataset.subjects=1-3 dataset.sessions=1 dataset.trials=12 dataset.n_chans=8 dataset.effect=0.4 "dataset.channels=[C3,C4,P7,P8]" jobs=1 protocol.folds=3 model=csp_lda model.features.n_filters=4 seed=1','4febfe30ad35408296475f4142f83172');
INSERT INTO "tags" VALUES('mibench.format_version','1','4febfe30ad35408296475f4142f83172');
INSERT INTO "tags" VALUES('uses_unlabelled_test_signal','false','4febfe30ad35408296475f4142f83172');
INSERT INTO "tags" VALUES('simulated','true','4febfe30ad35408296475f4142f83172');
INSERT INTO "tags" VALUES('mibench.kind','run','4febfe30ad35408296475f4142f83172');
INSERT INTO "tags" VALUES('mlflow.parentRunId','bf2eab0c1f4547e8bfec63149b456e04','4febfe30ad35408296475f4142f83172');
INSERT INTO "tags" VALUES('mibench.id','fde33aaf35294e21939991d45ca3bee4','4febfe30ad35408296475f4142f83172');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/sweep/3-n_filters=4-seed=1','4febfe30ad35408296475f4142f83172');
INSERT INTO "tags" VALUES('mlflow.runName','csp_lda on simulated, features.n_filters=4, seed=1, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels','4febfe30ad35408296475f4142f83172');
INSERT INTO "tags" VALUES('leaky','false','bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "tags" VALUES('caveats','none','bf2eab0c1f4547e8bfec63149b456e04');
INSERT INTO "tags" VALUES('mibench.kind','sweep','1a1bfb5c729c46f2bc761e7c77456583');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','1a1bfb5c729c46f2bc761e7c77456583');
INSERT INTO "tags" VALUES('mibench.swept','["model", "dataset.seed"]','1a1bfb5c729c46f2bc761e7c77456583');
INSERT INTO "tags" VALUES('mibench.id','43b16476268944cfa1c0913aa940997f','1a1bfb5c729c46f2bc761e7c77456583');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/datasets','1a1bfb5c729c46f2bc761e7c77456583');
INSERT INTO "tags" VALUES('mlflow.runName','sweep of model, dataset.seed','1a1bfb5c729c46f2bc761e7c77456583');
INSERT INTO "tags" VALUES('leaky','false','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "tags" VALUES('caveats','none','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "tags" VALUES('mlflow.note.content','    mibench run dataset.subjects=1-3 dataset.sessions=1 dataset.trials=12 dataset.n_chans=8 dataset.effect=0.4 "dataset.channels=[C3,C4,P7,P8]" jobs=1 protocol.folds=3 model=csp_lda dataset.seed=2','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "tags" VALUES('mibench.format_version','1','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "tags" VALUES('uses_unlabelled_test_signal','false','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "tags" VALUES('simulated','true','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "tags" VALUES('mibench.kind','run','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "tags" VALUES('mlflow.parentRunId','1a1bfb5c729c46f2bc761e7c77456583','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "tags" VALUES('mibench.id','d2d74bfd7a594c80aa5b58de8b544556','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/datasets/0-model=csp_lda-seed=2','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "tags" VALUES('mlflow.runName','csp_lda on simulated, seed=2, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P8], protoc','8d1dc3049ee04924ae5368fedfff961d');
INSERT INTO "tags" VALUES('leaky','false','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "tags" VALUES('caveats','none','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "tags" VALUES('mlflow.note.content','    mibench run dataset.subjects=1-3 dataset.sessions=1 dataset.trials=12 dataset.n_chans=8 dataset.effect=0.4 "dataset.channels=[C3,C4,P7,P8]" jobs=1 protocol.folds=3 model=csp_lda dataset.seed=3','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "tags" VALUES('mibench.format_version','1','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "tags" VALUES('uses_unlabelled_test_signal','false','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "tags" VALUES('simulated','true','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "tags" VALUES('mibench.kind','run','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "tags" VALUES('mlflow.parentRunId','1a1bfb5c729c46f2bc761e7c77456583','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "tags" VALUES('mibench.id','2505e0475688418b8052cec93ec9cf33','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/datasets/1-model=csp_lda-seed=3','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "tags" VALUES('mlflow.runName','csp_lda on simulated, seed=3, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P8], protoc','c2051753b5cd4b6fa5233d996d8813b7');
INSERT INTO "tags" VALUES('leaky','false','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "tags" VALUES('caveats','none','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "tags" VALUES('mlflow.note.content','    mibench run dataset.subjects=1-3 dataset.sessions=1 dataset.trials=12 dataset.n_chans=8 dataset.effect=0.4 "dataset.channels=[C3,C4,P7,P8]" jobs=1 protocol.folds=3 model=tangent_lr dataset.seed=2','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "tags" VALUES('mibench.format_version','1','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "tags" VALUES('uses_unlabelled_test_signal','false','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "tags" VALUES('simulated','true','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "tags" VALUES('mibench.kind','run','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "tags" VALUES('mlflow.parentRunId','1a1bfb5c729c46f2bc761e7c77456583','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "tags" VALUES('mibench.id','0d3c971334a04004af3a5b2ce6bb0657','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/datasets/2-model=tangent_lr-seed=2','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "tags" VALUES('mlflow.runName','tangent_lr on simulated, seed=2, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P8], pro','d34b832705764d39b6c1ec6431753fb0');
INSERT INTO "tags" VALUES('leaky','false','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "tags" VALUES('caveats','none','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "tags" VALUES('mlflow.note.content','    mibench run dataset.subjects=1-3 dataset.sessions=1 dataset.trials=12 dataset.n_chans=8 dataset.effect=0.4 "dataset.channels=[C3,C4,P7,P8]" jobs=1 protocol.folds=3 model=tangent_lr dataset.seed=3','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "tags" VALUES('mibench.format_version','1','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "tags" VALUES('uses_unlabelled_test_signal','false','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "tags" VALUES('simulated','true','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "tags" VALUES('mibench.kind','run','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "tags" VALUES('mlflow.parentRunId','1a1bfb5c729c46f2bc761e7c77456583','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "tags" VALUES('mibench.id','e2d09022033840caaef3c424e55dc1f5','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/datasets/3-model=tangent_lr-seed=3','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "tags" VALUES('mlflow.runName','tangent_lr on simulated, seed=3, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P8], pro','f28657c9d8f44b49949ae809682312d4');
INSERT INTO "tags" VALUES('mibench.kind','sweep','89576d633c1d475d8249e5bd488fcbed');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','89576d633c1d475d8249e5bd488fcbed');
INSERT INTO "tags" VALUES('mibench.swept','["optimizer.lr"]','89576d633c1d475d8249e5bd488fcbed');
INSERT INTO "tags" VALUES('mibench.id','d2b31edd0a7c40d4b9ad2b53bd233956','89576d633c1d475d8249e5bd488fcbed');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/failed','89576d633c1d475d8249e5bd488fcbed');
INSERT INTO "tags" VALUES('mlflow.runName','sweep of optimizer.lr: eegnet on simulated','89576d633c1d475d8249e5bd488fcbed');
INSERT INTO "tags" VALUES('leaky','false','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "tags" VALUES('caveats','gaze, untrained','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "tags" VALUES('caveat.gaze','caution: Slow potentials beside the eyes (Fp1, Fp2) score 1.00 alone, and this model is given slow potentials, so eye movements can explain that much of its score. preprocessing=rhythm keeps them out, and `mibench audit` shows what the model uses.','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "tags" VALUES('caveat.untrained','caution: The network never got going in 2 of 3 folds: its training loss stayed at that of guessing. Its score says little about the model. Try trainer.max_epochs=100.','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "tags" VALUES('device','cpu','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "tags" VALUES('mlflow.note.content','    Slow potentials beside the eyes (Fp1, Fp2) score 1.00 alone, and this model is given slow potentials, so eye movements can explain that much of its score. preprocessing=rhythm keeps them out, and `mibench audit` shows what the model uses.
    The network never got going in 2 of 3 folds: its training loss stayed at that of guessing. Its score says little about the model. Try trainer.max_epochs=100.
    mibench run dataset.subjects=1-3 dataset.sessions=1 dataset.trials=12 dataset.n_chans=8 dataset.effect=0.4 "dataset.channels=[C3,C4,P7,P8]" jobs=1 protocol.folds=3 model=eegnet trainer.max_epochs=2 preprocessing.tmax=2 model.filters=2 optimizer=gd optimizer.lr=0.01 dataset.channels=null dataset.gaze=1','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "tags" VALUES('mibench.format_version','1','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "tags" VALUES('uses_unlabelled_test_signal','false','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "tags" VALUES('simulated','true','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "tags" VALUES('mibench.kind','run','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "tags" VALUES('mlflow.parentRunId','89576d633c1d475d8249e5bd488fcbed','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "tags" VALUES('mibench.id','5fba64f5d535485fad77e817ef1e791b','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/failed/1-lr=0.01','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "tags" VALUES('mlflow.runName','eegnet on simulated, optimizer.lr=0.01, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P','f949ad1aa1c44b8c9854318c6724477f');
INSERT INTO "tags" VALUES('leaky','false','cb0caf85730f437199edd21465abea65');
INSERT INTO "tags" VALUES('caveats','kept_together','cb0caf85730f437199edd21465abea65');
INSERT INTO "tags" VALUES('caveat.kept_together','caution: Of the 48 trials, 48 lie in 16 blocks of one class. They are not independent, so each group was kept on one side of every test split.','cb0caf85730f437199edd21465abea65');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','cb0caf85730f437199edd21465abea65');
INSERT INTO "tags" VALUES('mlflow.note.content','    Of the 48 trials, 48 lie in 16 blocks of one class. They are not independent, so each group was kept on one side of every test split.
    mibench.run(''dataset=recordings'', ''model=csp_lda'', ''protocol=kfold'', ''protocol.folds=3'', ''jobs=1'', data=...)','cb0caf85730f437199edd21465abea65');
INSERT INTO "tags" VALUES('mibench.format_version','1','cb0caf85730f437199edd21465abea65');
INSERT INTO "tags" VALUES('uses_unlabelled_test_signal','false','cb0caf85730f437199edd21465abea65');
INSERT INTO "tags" VALUES('simulated','false','cb0caf85730f437199edd21465abea65');
INSERT INTO "tags" VALUES('mibench.kind','run','cb0caf85730f437199edd21465abea65');
INSERT INTO "tags" VALUES('mibench.id','cca75260d2d440bbadc679b7e360ca2d','cb0caf85730f437199edd21465abea65');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/blocks','cb0caf85730f437199edd21465abea65');
INSERT INTO "tags" VALUES('mlflow.runName','csp_lda on recordings, protocol=kfold, protocol.folds=3','cb0caf85730f437199edd21465abea65');
INSERT INTO "tags" VALUES('leaky','true','5d3b184728f24acd926973a26268e491');
INSERT INTO "tags" VALUES('caveats','INVALID split_windows','5d3b184728f24acd926973a26268e491');
INSERT INTO "tags" VALUES('caveat.split_windows','invalid: LEAKY: windows of one trial are on both sides of the split, so the score is inflated.','5d3b184728f24acd926973a26268e491');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','5d3b184728f24acd926973a26268e491');
INSERT INTO "tags" VALUES('mlflow.note.content','    LEAKY: windows of one trial are on both sides of the split, so the score is inflated.
    mibench run dataset.subjects=1-3 dataset.sessions=1 dataset.trials=12 dataset.n_chans=8 dataset.effect=0.4 "dataset.channels=[C3,C4,P7,P8]" jobs=1 protocol.folds=3 model=tangent_lr protocol=kfold preprocessing.window=1.5 protocol.split_windows=true','5d3b184728f24acd926973a26268e491');
INSERT INTO "tags" VALUES('mibench.format_version','1','5d3b184728f24acd926973a26268e491');
INSERT INTO "tags" VALUES('uses_unlabelled_test_signal','false','5d3b184728f24acd926973a26268e491');
INSERT INTO "tags" VALUES('simulated','true','5d3b184728f24acd926973a26268e491');
INSERT INTO "tags" VALUES('mibench.kind','run','5d3b184728f24acd926973a26268e491');
INSERT INTO "tags" VALUES('mibench.id','60cc3f36595748f69f2c02c8aaf04a16','5d3b184728f24acd926973a26268e491');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/leaky','5d3b184728f24acd926973a26268e491');
INSERT INTO "tags" VALUES('mlflow.runName','[LEAKY] tangent_lr on simulated, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P8], protocol.fo','5d3b184728f24acd926973a26268e491');
INSERT INTO "tags" VALUES('leaky','false','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "tags" VALUES('caveats','gaze','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "tags" VALUES('caveat.gaze','caution: Slow potentials beside the eyes (Fp1, Fp2) score 1.00 alone, and this model is given slow potentials, so eye movements can explain that much of its score. preprocessing=rhythm keeps them out, and `mibench audit` shows what the model uses.','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "tags" VALUES('mlflow.note.content','    Slow potentials beside the eyes (Fp1, Fp2) score 1.00 alone, and this model is given slow potentials, so eye movements can explain that much of its score. preprocessing=rhythm keeps them out, and `mibench audit` shows what the model uses.
    The run scores 100.0% where chance is 50.0%.
    Slow potentials beside the eyes score 100.0% alone, so eye movements probably give the class away. The model does use 0-4 Hz: it loses 56 points without it.
    The motor rhythms alone give 100.0%.
    The model loses most without: left frontal; 0-4 Hz; 0 to 1.02 s.
    mibench audit dataset.subjects=1-3 dataset.sessions=1 dataset.trials=12 dataset.n_chans=8 dataset.effect=0.4 "dataset.channels=[C3,C4,P7,P8]" jobs=1 protocol.folds=3 model=slow_lda dataset.channels=null dataset.gaze=1 dataset.sessions=2','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "tags" VALUES('mibench.format_version','1','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "tags" VALUES('uses_unlabelled_test_signal','false','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "tags" VALUES('simulated','true','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "tags" VALUES('mibench.kind','audit','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "tags" VALUES('control.shuffled_labels','ok','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "tags" VALUES('control.gaze_only','FLAGGED','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "tags" VALUES('control.before_cue','ok','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "tags" VALUES('control.rhythm_only','ok','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "tags" VALUES('control.high_frequency','ok','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "tags" VALUES('control.split_gap','ok','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "tags" VALUES('control.time_order','ok','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "tags" VALUES('control.cue_response','ok','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "tags" VALUES('flagged','gaze_only','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "tags" VALUES('mibench.id','a0616182b47c472094368ab1dc590095','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/audit','a9eed426d2aa4f958045315495053e1d');
INSERT INTO "tags" VALUES('mlflow.runName','audit: slow_lda on simulated, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.4, channels=[C3,C4,P7,P8], protocol.fold','a9eed426d2aa4f958045315495053e1d');
CREATE TABLE "trace_info" (
	request_id VARCHAR(50) NOT NULL, 
	experiment_id INTEGER NOT NULL, 
	timestamp_ms BIGINT NOT NULL, 
	execution_time_ms BIGINT, 
	status VARCHAR(50) NOT NULL, 
	client_request_id VARCHAR(50), 
	request_preview VARCHAR(1000), 
	response_preview VARCHAR(1000), 
	db_payload_generation INTEGER DEFAULT '0' NOT NULL, trace_name VARCHAR(4096), session_id VARCHAR(250), input_tokens BIGINT, output_tokens BIGINT, total_tokens BIGINT, cache_read_input_tokens BIGINT, cache_creation_input_tokens BIGINT, cache_creation_input_tokens_above_1hr BIGINT, input_cost FLOAT, output_cost FLOAT, total_cost FLOAT, 
	CONSTRAINT trace_info_pk PRIMARY KEY (request_id), 
	CONSTRAINT fk_trace_info_experiment_id FOREIGN KEY(experiment_id) REFERENCES experiments (experiment_id) ON DELETE CASCADE
);
CREATE TABLE trace_metrics (
	request_id VARCHAR(50) NOT NULL, 
	"key" VARCHAR(250) NOT NULL, 
	value FLOAT, 
	CONSTRAINT trace_metrics_pk PRIMARY KEY (request_id, "key"), 
	CONSTRAINT fk_trace_metrics_request_id FOREIGN KEY(request_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE "trace_request_metadata" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(8000), 
	request_id VARCHAR(50) NOT NULL, 
	CONSTRAINT trace_request_metadata_pk PRIMARY KEY ("key", request_id), 
	CONSTRAINT fk_trace_request_metadata_request_id FOREIGN KEY(request_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE "trace_tags" (
	"key" VARCHAR(250) NOT NULL, 
	value VARCHAR(8000), 
	request_id VARCHAR(50) NOT NULL, 
	CONSTRAINT trace_tag_pk PRIMARY KEY ("key", request_id), 
	CONSTRAINT fk_trace_tags_request_id FOREIGN KEY(request_id) REFERENCES trace_info (request_id) ON DELETE CASCADE
);
CREATE TABLE webhook_events (
	webhook_id VARCHAR(256) NOT NULL, 
	entity VARCHAR(50) NOT NULL, 
	action VARCHAR(50) NOT NULL, 
	CONSTRAINT webhook_event_pk PRIMARY KEY (webhook_id, entity, action), 
	FOREIGN KEY(webhook_id) REFERENCES webhooks (webhook_id) ON DELETE cascade
);
CREATE TABLE "webhooks" (
	webhook_id VARCHAR(256) NOT NULL, 
	name VARCHAR(256) NOT NULL, 
	description VARCHAR(1000), 
	url VARCHAR(500) NOT NULL, 
	status VARCHAR(20) DEFAULT 'ACTIVE' NOT NULL, 
	secret VARCHAR(1000), 
	creation_timestamp BIGINT, 
	last_updated_timestamp BIGINT, 
	deleted_timestamp BIGINT, 
	workspace VARCHAR(63) DEFAULT 'default' NOT NULL, 
	CONSTRAINT webhook_pk PRIMARY KEY (webhook_id)
);
CREATE TABLE workspaces (
	name VARCHAR(63) NOT NULL, 
	description TEXT, 
	default_artifact_root TEXT, trace_archival_location TEXT, trace_archival_retention VARCHAR(32), 
	CONSTRAINT workspaces_pk PRIMARY KEY (name)
);
INSERT INTO "workspaces" VALUES('default','Default workspace for legacy resources',NULL,NULL,NULL);
CREATE INDEX index_metrics_run_uuid ON metrics (run_uuid);
CREATE INDEX index_latest_metrics_run_uuid ON latest_metrics (run_uuid);
CREATE INDEX index_inputs_input_uuid ON inputs (input_uuid);
CREATE INDEX index_inputs_destination_type_destination_id_source_type ON inputs (destination_type, destination_id, source_type);
CREATE INDEX index_params_run_uuid ON params (run_uuid);
CREATE INDEX index_trace_tags_request_id ON trace_tags (request_id);
CREATE INDEX index_trace_request_metadata_request_id ON trace_request_metadata (request_id);
CREATE INDEX index_tags_run_uuid ON tags (run_uuid);
CREATE INDEX index_datasets_dataset_uuid ON datasets (dataset_uuid);
CREATE INDEX index_datasets_experiment_id_dataset_source_type ON datasets (experiment_id, dataset_source_type);
CREATE INDEX index_logged_model_metrics_model_id ON logged_model_metrics (model_id);
CREATE INDEX index_entity_associations_association_id ON entity_associations (association_id);
CREATE INDEX index_entity_associations_reverse_lookup ON entity_associations (destination_type, destination_id, source_type, source_id);
CREATE INDEX idx_webhook_events_entity ON webhook_events (entity);
CREATE INDEX idx_webhook_events_action ON webhook_events (action);
CREATE INDEX idx_webhook_events_entity_action ON webhook_events (entity, action);
CREATE UNIQUE INDEX index_scorers_experiment_id_scorer_name ON scorers (experiment_id, scorer_name);
CREATE INDEX index_scorer_versions_scorer_id ON scorer_versions (scorer_id);
CREATE INDEX index_evaluation_dataset_tags_dataset_id ON evaluation_dataset_tags (dataset_id);
CREATE INDEX index_evaluation_dataset_records_dataset_id ON evaluation_dataset_records (dataset_id);
CREATE INDEX index_endpoint_model_mappings_endpoint_id ON endpoint_model_mappings (endpoint_id);
CREATE INDEX index_endpoint_model_mappings_model_definition_id ON endpoint_model_mappings (model_definition_id);
CREATE INDEX index_endpoint_tags_endpoint_id ON endpoint_tags (endpoint_id);
CREATE INDEX index_trace_metrics_request_id ON trace_metrics (request_id);
CREATE UNIQUE INDEX unique_endpoint_model_linkage_mapping ON endpoint_model_mappings (endpoint_id, model_definition_id, linkage_type);
CREATE INDEX index_span_metrics_trace_id_span_id ON span_metrics (trace_id, span_id);
CREATE INDEX index_evaluation_datasets_name ON evaluation_datasets (name);
CREATE INDEX index_evaluation_datasets_created_time ON evaluation_datasets (created_time);
CREATE INDEX idx_webhooks_status ON webhooks (status);
CREATE INDEX idx_webhooks_name ON webhooks (name);
CREATE TRIGGER prevent_secrets_aad_mutation
BEFORE UPDATE ON secrets
FOR EACH ROW
WHEN OLD.secret_id != NEW.secret_id OR OLD.secret_name != NEW.secret_name
BEGIN
    SELECT RAISE(ABORT, 'secret_id and secret_name are immutable (used as AAD in encryption)');
END;
CREATE INDEX index_model_definitions_secret_id ON model_definitions (secret_id);
CREATE INDEX index_model_definitions_provider ON model_definitions (provider);
CREATE INDEX index_jobs_name_status_creation_time ON jobs (job_name, workspace, status, creation_time);
CREATE INDEX idx_experiments_workspace ON experiments (workspace);
CREATE INDEX idx_registered_models_workspace ON registered_models (workspace);
CREATE INDEX idx_experiments_workspace_creation_time ON experiments (workspace, creation_time);
CREATE INDEX idx_evaluation_datasets_workspace ON evaluation_datasets (workspace);
CREATE INDEX idx_webhooks_workspace ON webhooks (workspace);
CREATE INDEX idx_secrets_workspace ON secrets (workspace);
CREATE INDEX idx_endpoints_workspace ON endpoints (workspace);
CREATE INDEX idx_model_definitions_workspace ON model_definitions (workspace);
CREATE INDEX idx_budget_policies_workspace ON budget_policies (workspace);
CREATE INDEX index_issues_experiment_id ON issues (experiment_id);
CREATE INDEX index_issues_source_run_id ON issues (source_run_id);
CREATE INDEX index_issues_status ON issues (status);
CREATE INDEX index_metrics_run_uuid_key_step ON metrics (run_uuid, "key", step);
CREATE INDEX idx_guardrails_workspace ON guardrails (workspace);
CREATE INDEX idx_guardrails_scorer ON guardrails (scorer_id, scorer_version);
CREATE INDEX idx_guardrail_configs_endpoint_id ON guardrail_configs (endpoint_id);
CREATE INDEX idx_guardrail_configs_guardrail_id ON guardrail_configs (guardrail_id);
CREATE INDEX idx_model_version_tags_workspace_name_version ON model_version_tags (workspace, name, version);
CREATE INDEX idx_registered_model_tags_workspace_name ON registered_model_tags (workspace, name);
CREATE INDEX index_label_schemas_experiment_id ON label_schemas (experiment_id);
CREATE INDEX index_review_queues_experiment_id ON review_queues (experiment_id);
CREATE INDEX index_review_queue_users_user_id ON review_queue_users (user_id);
CREATE INDEX index_review_queue_items_queue_id_status ON review_queue_items (queue_id, status);
CREATE INDEX index_review_queue_items_item_id ON review_queue_items (item_id);
CREATE INDEX index_review_queue_label_schemas_schema_id ON review_queue_label_schemas (schema_id);
CREATE INDEX idx_mcp_server_versions_latest ON mcp_server_versions (workspace, name, status, version_major DESC, version_minor DESC, version_patch DESC);
CREATE INDEX ix_mcp_access_endpoints_server_name ON mcp_access_endpoints (workspace, server_name);
CREATE INDEX ix_mcp_access_endpoints_version ON mcp_access_endpoints (workspace, server_name, server_version);
CREATE INDEX ix_mcp_access_endpoints_alias ON mcp_access_endpoints (workspace, server_name, server_alias);
CREATE INDEX idx_budget_policies_target_value ON budget_policies (target_value);
CREATE INDEX index_trace_info_experiment_id_timestamp_ms ON trace_info (experiment_id, timestamp_ms);
CREATE INDEX index_trace_info_timestamp_ms_request_id ON trace_info (timestamp_ms, request_id);
CREATE INDEX index_assessments_run_id_created_timestamp ON assessments (run_id, created_timestamp);
CREATE INDEX index_assessments_last_updated_timestamp ON assessments (last_updated_timestamp);
CREATE INDEX index_assessments_assessment_type ON assessments (assessment_type);
CREATE INDEX index_assessments_trace_id_created_timestamp ON assessments (trace_id, created_timestamp);
CREATE INDEX index_spans_experiment_id_start_time ON spans (experiment_id, start_time_unix_nano);
CREATE INDEX index_spans_experiment_id_duration ON spans (experiment_id, duration_ns);
CREATE INDEX index_spans_experiment_id_type_status ON spans (experiment_id, type, status);
CREATE INDEX index_spans_experiment_id_status_type ON spans (experiment_id, status, type);
CREATE INDEX index_trace_info_experiment_id_session_id ON trace_info (experiment_id, session_id);
CREATE INDEX idx_trace_rollups_lookup ON sql_trace_metric_daily_rollups (experiment_id, rollup_day, metric_name, grouping_set, trace_status);
CREATE INDEX idx_span_cost_rollups_lookup ON sql_span_cost_daily_rollups (experiment_id, rollup_day, metric_name, grouping_set, model_name, model_provider);
CREATE INDEX idx_assessment_rollups_lookup ON sql_assessment_daily_rollups (experiment_id, rollup_day, metric_name, grouping_set);
CREATE INDEX idx_spans_cost_trace_time_cover ON spans (trace_id, start_time_unix_nano);
CREATE INDEX idx_spans_cost_exp_time_cover ON spans (experiment_id, start_time_unix_nano);
CREATE INDEX idx_assessments_exp_trace_ts ON assessments (experiment_id, trace_timestamp_ms);
CREATE INDEX idx_assessments_exp_trace_ts_name ON assessments (experiment_id, trace_timestamp_ms, name);
CREATE INDEX idx_assessments_exp_name_valid ON assessments (experiment_id, name, valid);
CREATE INDEX index_job_locks_job_id ON job_locks (job_id);
CREATE INDEX index_jobs_status_lease_expires_at ON jobs (status, lease_expires_at);
CREATE INDEX ix_skill_versions_latest_lookup ON skill_versions (workspace, organization, name, status, version);
CREATE INDEX ix_skill_versions_digest ON skill_versions (workspace, organization, name, digest);
CREATE INDEX index_issues_experiment_last_seen ON issues (experiment_id, last_seen_timestamp);
CREATE INDEX index_issues_experiment_updated ON issues (experiment_id, last_updated_timestamp);
CREATE INDEX index_issue_categories_hash ON issue_categories (category_hash);
COMMIT;
