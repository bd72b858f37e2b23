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
INSERT INTO "datasets" VALUES('97db9524e8c941bd8af289ad2281ec70',1,'simulated','50533882','local','{"uri": "simulated"}',NULL,'{"n_trials": 36, "n_subjects": 3, "classes": ["left_hand", "right_hand"], "sfreq": 160.0}');
INSERT INTO "datasets" VALUES('3d38262968a445f2bdfa834612df2820',1,'simulated','06843a46','local','{"uri": "simulated"}',NULL,'{"n_trials": 36, "n_subjects": 3, "classes": ["left_hand", "right_hand"], "sfreq": 160.0}');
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
INSERT INTO "experiments" VALUES(0,'Default','/FIXTURES/mlruns/0','active',1797708610063,1797708610063,'default');
INSERT INTO "experiments" VALUES(1,'mibench','file:///FIXTURES/mlartifacts','active',1797708610127,1797708610127,'default');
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
INSERT INTO "input_tags" VALUES('5c256058099f4875bef425305dd904bb','mlflow.data.context','evaluation');
INSERT INTO "input_tags" VALUES('e5291aa0b9aa4e3e9f320ecd214da9b9','mlflow.data.context','evaluation');
INSERT INTO "input_tags" VALUES('7be88ca301e647d1a9ce049b3a0917a5','mlflow.data.context','evaluation');
INSERT INTO "input_tags" VALUES('0dfe3c3b841840f595eac6b8b3a78fa3','mlflow.data.context','evaluation');
CREATE TABLE inputs (
	input_uuid VARCHAR(36) NOT NULL, 
	source_type VARCHAR(36) NOT NULL, 
	source_id VARCHAR(36) NOT NULL, 
	destination_type VARCHAR(36) NOT NULL, 
	destination_id VARCHAR(36) NOT NULL, step BIGINT DEFAULT '0' NOT NULL, 
	CONSTRAINT inputs_pk PRIMARY KEY (source_type, source_id, destination_type, destination_id)
);
INSERT INTO "inputs" VALUES('5c256058099f4875bef425305dd904bb','DATASET','97db9524e8c941bd8af289ad2281ec70','RUN','cd338ef30c8b45d5a0d2bc0fa91aebc9',0);
INSERT INTO "inputs" VALUES('e5291aa0b9aa4e3e9f320ecd214da9b9','DATASET','3d38262968a445f2bdfa834612df2820','RUN','a112a89d8f67475781980b75b8eae1d5',0);
INSERT INTO "inputs" VALUES('7be88ca301e647d1a9ce049b3a0917a5','DATASET','3d38262968a445f2bdfa834612df2820','RUN','c35c80af16f7448f89a040cf1baeab4c',0);
INSERT INTO "inputs" VALUES('0dfe3c3b841840f595eac6b8b3a78fa3','DATASET','3d38262968a445f2bdfa834612df2820','RUN','437cfebcfbf648b9884f170ed563873b',0);
INSERT INTO "inputs" VALUES('406fc70c9aeb4c1b89f17cb60e9f9bd0','RUN_OUTPUT','8fbc95194c084a01be545a9e7cec4a65','MODEL_OUTPUT','m-09e387f78184492f9608e5d762cf3201',0);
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
INSERT INTO "latest_metrics" VALUES('accuracy',4.1666666666666668517e-01,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('balanced_accuracy',4.16666666666666629659e-01,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('kappa',-1.66666666666666629659e-01,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('auc',5.09259259259259189356e-01,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('precision',4.21052631578947345047e-01,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('recall',4.44444444444444419772e-01,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('specificity',3.88888888888888895056e-01,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('npv',4.11764705882352921584e-01,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('f1',4.32432432432432456437e-01,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('mse',2.45911671810301463159e-01,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('accuracy_low',2.25416811837723142508e-02,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('accuracy_high',9.32098283540984895445e-01,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('auc_micro',5.10030864197530853232e-01,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('subject_mean_accuracy',4.1666666666666668517e-01,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('subject_mean_auc',0.425925925925926,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('chance',0.5,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('n_trials',36.0,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('n_parameters',4196.0,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('seconds',1.01895116010000492674e+01,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('validation_accuracy',4.72222222222222209886e-01,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('validation_auc',5.24691358024691467676e-01,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('validation_kappa',-5.55555555555555802271e-02,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('window_accuracy',4.44444444444444419772e-01,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('window_mse',2.46784483568888129978e-01,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('fit/epochs',2.0,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('fit/best_epoch',2.0,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('fit/ridge',6670.0,1797708610149,0,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('by_fold/accuracy',6.66666666666666629659e-01,1797708610149,3,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('by_subject/accuracy',0.25,1797708610149,3,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('curves/train_loss_fold1',6.79752906163533565653e-01,1797708610149,2,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('curves/validation_loss_fold1',6.97030544281005859375e-01,1797708610149,2,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('curves/validation_accuracy_fold1',0.5,1797708610149,2,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('curves/train_loss_fold2',7.13964621225992801534e-01,1797708610149,2,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('curves/validation_loss_fold2',7.25734154383341434346e-01,1797708610149,2,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('curves/validation_accuracy_fold2',0.5,1797708610149,2,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('curves/train_loss_fold3',7.19613154729207393778e-01,1797708610149,2,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('curves/validation_loss_fold3',7.17805385589599609375e-01,1797708610149,2,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('curves/validation_accuracy_fold3',0.5,1797708610149,2,0,'cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "latest_metrics" VALUES('accuracy',8.3333333333333337034e-01,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('balanced_accuracy',8.33333333333333259318e-01,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('kappa',6.66666666666666740681e-01,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('auc',9.53703703703703609129e-01,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('precision',9.28571428571428603149e-01,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('recall',7.22222222222222209886e-01,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('specificity',9.44444444444444419772e-01,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('npv',7.72727272727272707086e-01,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('f1',0.8125,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('mse',1.17548029155351507757e-01,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('accuracy_low',5.22893397944659721332e-01,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('accuracy_high',9.77894685067809077416e-01,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('auc_micro',9.27469135802469146767e-01,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('subject_mean_accuracy',8.3333333333333337034e-01,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('subject_mean_auc',9.62962962962962909507e-01,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('chance',0.5,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('n_trials',36.0,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('n_parameters',3.0,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('seconds',3.65142304000016792997e-01,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('validation_accuracy',8.05555555555555580227e-01,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('validation_auc',8.48765432098765537638e-01,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('validation_kappa',6.11111111111111160454e-01,1797708611072,0,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1797708611072,3,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('by_subject/accuracy',8.3333333333333337034e-01,1797708611072,3,0,'a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "latest_metrics" VALUES('accuracy',8.05555555555555580227e-01,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('balanced_accuracy',8.05555555555555580227e-01,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('kappa',6.11111111111111160454e-01,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('auc',9.32098765432098796956e-01,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('precision',9.23076923076923128164e-01,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('recall',6.66666666666666629659e-01,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('specificity',9.44444444444444419772e-01,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('npv',7.39130434782608647381e-01,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('f1',7.74193548387096752705e-01,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('mse',1.75903777873402361597e-01,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('accuracy_low',1.79263240266593154581e-01,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('accuracy_high',9.99296314047271705405e-01,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('auc_micro',0.900462962962963,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('subject_mean_accuracy',8.05555555555555469204e-01,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('subject_mean_auc',9.53703703703703720151e-01,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('chance',0.5,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('n_trials',36.0,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('n_parameters',5.0,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('seconds',1.03370520000112264824e-02,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('validation_accuracy',6.94444444444444419772e-01,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('validation_auc',9.13580246913580307221e-01,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('validation_kappa',3.88888888888888839545e-01,1797708611367,0,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('by_fold/accuracy',1.0,1797708611367,3,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('by_subject/accuracy',0.75,1797708611367,3,0,'c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "latest_metrics" VALUES('accuracy',6.94444444444444419772e-01,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('balanced_accuracy',6.94444444444444419772e-01,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('kappa',3.88888888888888839545e-01,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('auc',0.720679012345679,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('precision',8.18181818181818232282e-01,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('recall',0.5,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('specificity',8.88888888888888839545e-01,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('npv',0.64,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('f1',6.20689655172413812245e-01,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('mse',2.96086758247221970563e-01,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('accuracy_low',1.06279583675969180323e-01,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('accuracy_high',9.94275943278710272466e-01,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('auc_micro',7.10648148148148250946e-01,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('subject_mean_accuracy',6.9444444444444430875e-01,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('subject_mean_auc',8.93518518518518489734e-01,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('chance',0.5,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('n_trials',36.0,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('n_parameters',7.0,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('seconds',1.81371099999410034797e-02,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('validation_accuracy',6.66666666666666629659e-01,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('validation_auc',7.05246913580246936881e-01,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('validation_kappa',3.33333333333333259318e-01,1797708611655,0,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1797708611655,3,0,'437cfebcfbf648b9884f170ed563873b');
INSERT INTO "latest_metrics" VALUES('by_subject/accuracy',6.66666666666666629659e-01,1797708611655,3,0,'437cfebcfbf648b9884f170ed563873b');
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
INSERT INTO "logged_models" VALUES('m-09e387f78184492f9608e5d762cf3201',1,'decoder','file:///FIXTURES/mlartifacts/models/m-09e387f78184492f9608e5d762cf3201/artifacts',1797708657401,1797708658895,2,'active',NULL,'8fbc95194c084a01be545a9e7cec4a65',NULL);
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
INSERT INTO "metrics" VALUES('accuracy',4.1666666666666668517e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('balanced_accuracy',4.16666666666666629659e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('kappa',-1.66666666666666629659e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('auc',5.09259259259259189356e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('precision',4.21052631578947345047e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('recall',4.44444444444444419772e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('specificity',3.88888888888888895056e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('npv',4.11764705882352921584e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('f1',4.32432432432432456437e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('mse',2.45911671810301463159e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('accuracy_low',2.25416811837723142508e-02,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('accuracy_high',9.32098283540984895445e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('auc_micro',5.10030864197530853232e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('subject_mean_accuracy',4.1666666666666668517e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('subject_mean_auc',0.425925925925926,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('chance',0.5,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('n_trials',36.0,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('n_parameters',4196.0,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('seconds',1.01895116010000492674e+01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('validation_accuracy',4.72222222222222209886e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('validation_auc',5.24691358024691467676e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('validation_kappa',-5.55555555555555802271e-02,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('window_accuracy',4.44444444444444419772e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('window_mse',2.46784483568888129978e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('fit/epochs',2.0,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('fit/best_epoch',2.0,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('fit/ridge',6670.0,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',0,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',0.25,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',1,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',3.33333333333333314829e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',2,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',6.66666666666666629659e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',3,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',3.33333333333333314829e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',1,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',6.66666666666666629659e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',2,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',0.25,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',3,0);
INSERT INTO "metrics" VALUES('curves/train_loss_fold1',6.72268470128377315653e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',1,0);
INSERT INTO "metrics" VALUES('curves/train_loss_fold1',6.79752906163533565653e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',2,0);
INSERT INTO "metrics" VALUES('curves/validation_loss_fold1',6.97136322657267215596e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',1,0);
INSERT INTO "metrics" VALUES('curves/validation_loss_fold1',6.97030544281005859375e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',2,0);
INSERT INTO "metrics" VALUES('curves/validation_accuracy_fold1',0.5,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',1,0);
INSERT INTO "metrics" VALUES('curves/validation_accuracy_fold1',0.5,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',2,0);
INSERT INTO "metrics" VALUES('curves/train_loss_fold2',7.51059929529825809346e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',1,0);
INSERT INTO "metrics" VALUES('curves/train_loss_fold2',7.13964621225992801534e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',2,0);
INSERT INTO "metrics" VALUES('curves/validation_loss_fold2',7.26100206375122070312e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',1,0);
INSERT INTO "metrics" VALUES('curves/validation_loss_fold2',7.25734154383341434346e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',2,0);
INSERT INTO "metrics" VALUES('curves/validation_accuracy_fold2',0.5,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',1,0);
INSERT INTO "metrics" VALUES('curves/validation_accuracy_fold2',0.5,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',2,0);
INSERT INTO "metrics" VALUES('curves/train_loss_fold3',0.719998280207316,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',1,0);
INSERT INTO "metrics" VALUES('curves/train_loss_fold3',7.19613154729207393778e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',2,0);
INSERT INTO "metrics" VALUES('curves/validation_loss_fold3',7.18048969904581668721e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',1,0);
INSERT INTO "metrics" VALUES('curves/validation_loss_fold3',7.17805385589599609375e-01,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',2,0);
INSERT INTO "metrics" VALUES('curves/validation_accuracy_fold3',0.5,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',1,0);
INSERT INTO "metrics" VALUES('curves/validation_accuracy_fold3',0.5,1797708610149,'cd338ef30c8b45d5a0d2bc0fa91aebc9',2,0);
INSERT INTO "metrics" VALUES('accuracy',8.3333333333333337034e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('balanced_accuracy',8.33333333333333259318e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('kappa',6.66666666666666740681e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('auc',9.53703703703703609129e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('precision',9.28571428571428603149e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('recall',7.22222222222222209886e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('specificity',9.44444444444444419772e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('npv',7.72727272727272707086e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('f1',0.8125,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('mse',1.17548029155351507757e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('accuracy_low',5.22893397944659721332e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('accuracy_high',9.77894685067809077416e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('auc_micro',9.27469135802469146767e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('subject_mean_accuracy',8.3333333333333337034e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('subject_mean_auc',9.62962962962962909507e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('chance',0.5,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('n_trials',36.0,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('n_parameters',3.0,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('seconds',3.65142304000016792997e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('validation_accuracy',8.05555555555555580227e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('validation_auc',8.48765432098765537638e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('validation_kappa',6.11111111111111160454e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',0,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',8.3333333333333337034e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',1,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',0.75,1797708611072,'a112a89d8f67475781980b75b8eae1d5',2,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',3,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',0.75,1797708611072,'a112a89d8f67475781980b75b8eae1d5',1,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',2,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',8.3333333333333337034e-01,1797708611072,'a112a89d8f67475781980b75b8eae1d5',3,0);
INSERT INTO "metrics" VALUES('accuracy',8.05555555555555580227e-01,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('balanced_accuracy',8.05555555555555580227e-01,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('kappa',6.11111111111111160454e-01,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('auc',9.32098765432098796956e-01,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('precision',9.23076923076923128164e-01,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('recall',6.66666666666666629659e-01,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('specificity',9.44444444444444419772e-01,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('npv',7.39130434782608647381e-01,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('f1',7.74193548387096752705e-01,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('mse',1.75903777873402361597e-01,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('accuracy_low',1.79263240266593154581e-01,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('accuracy_high',9.99296314047271705405e-01,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('auc_micro',0.900462962962963,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('subject_mean_accuracy',8.05555555555555469204e-01,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('subject_mean_auc',9.53703703703703720151e-01,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('chance',0.5,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('n_trials',36.0,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('n_parameters',5.0,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('seconds',1.03370520000112264824e-02,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('validation_accuracy',6.94444444444444419772e-01,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('validation_auc',9.13580246913580307221e-01,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('validation_kappa',3.88888888888888839545e-01,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',0,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',0.75,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',1,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',6.66666666666666629659e-01,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',2,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',1.0,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',3,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',6.66666666666666629659e-01,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',1,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',1.0,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',2,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',0.75,1797708611367,'c35c80af16f7448f89a040cf1baeab4c',3,0);
INSERT INTO "metrics" VALUES('accuracy',6.94444444444444419772e-01,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('balanced_accuracy',6.94444444444444419772e-01,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('kappa',3.88888888888888839545e-01,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('auc',0.720679012345679,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('precision',8.18181818181818232282e-01,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('recall',0.5,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('specificity',8.88888888888888839545e-01,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('npv',0.64,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('f1',6.20689655172413812245e-01,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('mse',2.96086758247221970563e-01,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('accuracy_low',1.06279583675969180323e-01,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('accuracy_high',9.94275943278710272466e-01,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('auc_micro',7.10648148148148250946e-01,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('subject_mean_accuracy',6.9444444444444430875e-01,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('subject_mean_auc',8.93518518518518489734e-01,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('chance',0.5,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('n_trials',36.0,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('n_parameters',7.0,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('seconds',1.81371099999410034797e-02,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('validation_accuracy',6.66666666666666629659e-01,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('validation_auc',7.05246913580246936881e-01,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('validation_kappa',3.33333333333333259318e-01,1797708611655,'437cfebcfbf648b9884f170ed563873b',0,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',6.66666666666666629659e-01,1797708611655,'437cfebcfbf648b9884f170ed563873b',1,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',0.5,1797708611655,'437cfebcfbf648b9884f170ed563873b',2,0);
INSERT INTO "metrics" VALUES('by_fold/accuracy',9.16666666666666629659e-01,1797708611655,'437cfebcfbf648b9884f170ed563873b',3,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',0.5,1797708611655,'437cfebcfbf648b9884f170ed563873b',1,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',9.16666666666666629659e-01,1797708611655,'437cfebcfbf648b9884f170ed563873b',2,0);
INSERT INTO "metrics" VALUES('by_subject/accuracy',6.66666666666666629659e-01,1797708611655,'437cfebcfbf648b9884f170ed563873b',3,0);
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
INSERT INTO "params" VALUES('dataset','simulated','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('preprocessing','raw','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('augmentation','none','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('model','convnet_luelm','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('optimizer','adam','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('protocol','subject_independent','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('trainer.max_epochs','2','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('trainer.patience','15','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('trainer.batch_size','100','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('trainer.schedule','step','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('trainer.step_epochs','10','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('trainer.step_factor','0.1','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('trainer.channel_dropout','0.0','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('trainer.refit','false','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('trainer.accelerator','auto','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('seed','0','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('jobs','1','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('threads','1','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('engine','local','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('dataset.class','mibench.data.simulated.Simulated','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('dataset.subjects','1-3','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('dataset.channels','null','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('dataset.task','left_right','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('dataset.sessions','1','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('dataset.trials','12','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('dataset.n_chans','8','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('dataset.sfreq','160','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('dataset.effect','0.3','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('dataset.gaze','0.0','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('dataset.muscle','0.0','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('dataset.anticipation','0.0','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('dataset.seed','0','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('preprocessing.channels','null','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('preprocessing.reference','null','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('preprocessing.notch','null','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('preprocessing.l_freq','null','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('preprocessing.h_freq','null','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('preprocessing.order','4','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('preprocessing.causal','false','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('preprocessing.tmin','0.0','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('preprocessing.tmax','2','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('preprocessing.normalise','null','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('preprocessing.align','null','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('preprocessing.window','1','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('preprocessing.stride','null','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('preprocessing.standardise','false','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('preprocessing.pca','null','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('preprocessing.ica','false','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('preprocessing.balance','false','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('optimizer.class','torch.optim.Adam','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('optimizer.lr','0.001','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('optimizer.betas','[0.9, 0.99]','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('optimizer.eps','1e-08','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('optimizer.weight_decay','0.0','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.protocols.SubjectIndependent','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('protocol.folds','3','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('protocol.validation','0.15','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('protocol.split_windows','false','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('model.class','mibench.models.heads.ConvNetElm','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('model.neurons','4','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('model.solver','lu','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('model.ridge','null','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('model.fc1','6','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('model.fc2','5','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('model.dropout','0.5','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "params" VALUES('dataset','simulated','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('preprocessing','mu_beta','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('augmentation','none','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('model','csp_lda','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('protocol','subject_independent','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('seed','0','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('jobs','1','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('threads','1','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('engine','local','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('dataset.class','mibench.data.simulated.Simulated','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('dataset.subjects','1-3','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('dataset.channels','null','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('dataset.task','left_right','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('dataset.sessions','1','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('dataset.trials','12','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('dataset.n_chans','8','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('dataset.sfreq','160','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('dataset.effect','0.3','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('dataset.gaze','0.0','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('dataset.muscle','0.0','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('dataset.anticipation','0.0','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('dataset.seed','0','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('preprocessing.channels','null','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('preprocessing.reference','null','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('preprocessing.notch','null','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('preprocessing.l_freq','8','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('preprocessing.h_freq','32','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('preprocessing.order','4','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('preprocessing.causal','false','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('preprocessing.tmin','0.0','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('preprocessing.tmax','3.0','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('preprocessing.normalise','null','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('preprocessing.align','null','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('preprocessing.window','null','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('preprocessing.stride','null','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('preprocessing.standardise','false','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('preprocessing.pca','null','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('preprocessing.ica','false','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('preprocessing.balance','false','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.protocols.SubjectIndependent','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('protocol.folds','3','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('protocol.validation','0.15','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('protocol.split_windows','false','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('model.class','mibench.models.classical.Lda','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('model.shrinkage','null','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('model.features.class','mibench.preprocessing.spatial.Csp','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('model.features.n_filters','2','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "params" VALUES('dataset','simulated','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('preprocessing','mu_beta','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('augmentation','none','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('model','csp_lda','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('protocol','subject_independent','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('seed','0','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('jobs','1','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('threads','1','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('engine','local','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('dataset.class','mibench.data.simulated.Simulated','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('dataset.subjects','1-3','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('dataset.channels','null','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('dataset.task','left_right','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('dataset.sessions','1','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('dataset.trials','12','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('dataset.n_chans','8','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('dataset.sfreq','160','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('dataset.effect','0.3','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('dataset.gaze','0.0','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('dataset.muscle','0.0','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('dataset.anticipation','0.0','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('dataset.seed','0','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('preprocessing.channels','null','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('preprocessing.reference','null','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('preprocessing.notch','null','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('preprocessing.l_freq','8','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('preprocessing.h_freq','32','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('preprocessing.order','4','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('preprocessing.causal','false','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('preprocessing.tmin','0.0','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('preprocessing.tmax','3.0','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('preprocessing.normalise','null','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('preprocessing.align','null','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('preprocessing.window','null','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('preprocessing.stride','null','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('preprocessing.standardise','false','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('preprocessing.pca','null','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('preprocessing.ica','false','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('preprocessing.balance','false','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.protocols.SubjectIndependent','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('protocol.folds','3','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('protocol.validation','0.15','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('protocol.split_windows','false','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('model.class','mibench.models.classical.Lda','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('model.shrinkage','null','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('model.features.class','mibench.preprocessing.spatial.Csp','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('model.features.n_filters','4','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "params" VALUES('dataset','simulated','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('preprocessing','mu_beta','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('augmentation','none','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('model','csp_lda','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('protocol','subject_independent','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('seed','0','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('jobs','1','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('threads','1','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('engine','local','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('dataset.class','mibench.data.simulated.Simulated','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('dataset.subjects','1-3','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('dataset.channels','null','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('dataset.task','left_right','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('dataset.sessions','1','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('dataset.trials','12','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('dataset.n_chans','8','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('dataset.sfreq','160','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('dataset.effect','0.3','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('dataset.gaze','0.0','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('dataset.muscle','0.0','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('dataset.anticipation','0.0','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('dataset.seed','0','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('preprocessing.channels','null','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('preprocessing.reference','null','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('preprocessing.notch','null','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('preprocessing.l_freq','8','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('preprocessing.h_freq','32','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('preprocessing.order','4','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('preprocessing.causal','false','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('preprocessing.tmin','0.0','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('preprocessing.tmax','3.0','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('preprocessing.normalise','null','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('preprocessing.align','null','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('preprocessing.window','null','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('preprocessing.stride','null','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('preprocessing.standardise','false','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('preprocessing.pca','null','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('preprocessing.ica','false','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('preprocessing.balance','false','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.protocols.SubjectIndependent','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('protocol.folds','3','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('protocol.validation','0.15','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('protocol.split_windows','false','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('model.class','mibench.models.classical.Lda','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('model.shrinkage','null','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('model.features.class','mibench.preprocessing.spatial.Csp','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('model.features.n_filters','6','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "params" VALUES('dataset','simulated','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('preprocessing','mu_beta','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('augmentation','none','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('model','csp_lda','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('protocol','subject_independent','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('seed','0','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('jobs','1','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('threads','1','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('engine','local','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('dataset.class','mibench.data.simulated.Simulated','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('dataset.subjects','1-3','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('dataset.channels','null','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('dataset.task','left_right','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('dataset.sessions','1','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('dataset.trials','12','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('dataset.n_chans','8','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('dataset.sfreq','160','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('dataset.effect','0.3','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('dataset.gaze','0.0','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('dataset.muscle','0.0','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('dataset.anticipation','0.0','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('dataset.seed','0','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('preprocessing.channels','null','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('preprocessing.sfreq','null','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('preprocessing.reference','null','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('preprocessing.notch','null','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('preprocessing.l_freq','8','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('preprocessing.h_freq','32','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('preprocessing.order','4','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('preprocessing.causal','false','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('preprocessing.tmin','0.0','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('preprocessing.tmax','3.0','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('preprocessing.baseline','mean','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('preprocessing.normalise','null','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('preprocessing.align','null','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('preprocessing.window','null','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('preprocessing.stride','null','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('preprocessing.standardise','false','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('preprocessing.pca','null','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('preprocessing.ica','false','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('preprocessing.balance','false','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('augmentation.class','mibench.augmentation.base.Augmentation','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('protocol.class','mibench.evaluation.protocols.SubjectIndependent','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('protocol.folds','3','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('protocol.validation','0.15','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('protocol.split_windows','false','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('model.class','mibench.models.classical.Lda','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('model.shrinkage','null','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('model.features.class','mibench.preprocessing.spatial.Csp','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "params" VALUES('model.features.n_filters','6','8fbc95194c084a01be545a9e7cec4a65');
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
INSERT INTO "runs" VALUES('cd338ef30c8b45d5a0d2bc0fa91aebc9','convnet_luelm on simulated, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.3, protocol.folds=3, max_epochs=2, ','UNKNOWN','','','unknown','FINISHED',1797708610133,1797708610219,'','active','file:///FIXTURES/mlartifacts/cd338ef30c8b45d5a0d2bc0fa91aebc9/artifacts',1,NULL);
INSERT INTO "runs" VALUES('c4c1382d8d7b48359e06c78e1e299d76','sweep of model.features.n_filters: csp_lda on simulated','UNKNOWN','','','unknown','FINISHED',1797708611040,1797708612289,'','active','file:///FIXTURES/mlartifacts/c4c1382d8d7b48359e06c78e1e299d76/artifacts',1,NULL);
INSERT INTO "runs" VALUES('a112a89d8f67475781980b75b8eae1d5','csp_lda on simulated, features.n_filters=2, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.3, protocol.folds=3','UNKNOWN','','','unknown','FINISHED',1797708611053,1797708611200,'','active','file:///FIXTURES/mlartifacts/a112a89d8f67475781980b75b8eae1d5/artifacts',1,NULL);
INSERT INTO "runs" VALUES('c35c80af16f7448f89a040cf1baeab4c','csp_lda on simulated, features.n_filters=4, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.3, protocol.folds=3','UNKNOWN','','','unknown','FINISHED',1797708611332,1797708611492,'','active','file:///FIXTURES/mlartifacts/c35c80af16f7448f89a040cf1baeab4c/artifacts',1,NULL);
INSERT INTO "runs" VALUES('437cfebcfbf648b9884f170ed563873b','csp_lda on simulated, features.n_filters=6, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.3, protocol.folds=3','UNKNOWN','','','unknown','FINISHED',1797708611612,1797708611744,'','active','file:///FIXTURES/mlartifacts/437cfebcfbf648b9884f170ed563873b/artifacts',1,NULL);
INSERT INTO "runs" VALUES('8fbc95194c084a01be545a9e7cec4a65','model: csp_lda on simulated, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.3, protocol.folds=3','UNKNOWN','','','unknown','FINISHED',1797708657278,1797708658908,'','active','file:///FIXTURES/mlartifacts/8fbc95194c084a01be545a9e7cec4a65/artifacts',1,NULL);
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
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "tags" VALUES('mlflow.note.content','    mibench run dataset.subjects=1-3 dataset.sessions=1 dataset.trials=12 dataset.n_chans=8 dataset.effect=0.3 protocol.folds=3 jobs=1 trainer.max_epochs=2 preprocessing.tmax=2 model.fc1=6 model.fc2=5 model.neurons=4 preprocessing.window=1','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "tags" VALUES('mibench.format_version','1','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "tags" VALUES('leaky','false','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "tags" VALUES('uses_unlabelled_test_signal','false','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "tags" VALUES('simulated','true','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "tags" VALUES('mibench.kind','run','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "tags" VALUES('mibench.id','7cc2969866a944508fffab7e09116332','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/run','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "tags" VALUES('mlflow.runName','convnet_luelm on simulated, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.3, protocol.folds=3, max_epochs=2, ','cd338ef30c8b45d5a0d2bc0fa91aebc9');
INSERT INTO "tags" VALUES('mibench.kind','sweep','c4c1382d8d7b48359e06c78e1e299d76');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','c4c1382d8d7b48359e06c78e1e299d76');
INSERT INTO "tags" VALUES('mibench.id','f5a63780a7a54b6e88b8abaa010e8ef4','c4c1382d8d7b48359e06c78e1e299d76');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/sweep','c4c1382d8d7b48359e06c78e1e299d76');
INSERT INTO "tags" VALUES('mlflow.runName','sweep of model.features.n_filters: csp_lda on simulated','c4c1382d8d7b48359e06c78e1e299d76');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "tags" VALUES('mlflow.note.content','    mibench run dataset.subjects=1-3 dataset.sessions=1 dataset.trials=12 dataset.n_chans=8 dataset.effect=0.3 protocol.folds=3 jobs=1 model=csp_lda model.features.n_filters=2','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "tags" VALUES('mibench.format_version','1','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "tags" VALUES('leaky','false','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "tags" VALUES('uses_unlabelled_test_signal','false','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "tags" VALUES('simulated','true','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "tags" VALUES('mibench.kind','run','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "tags" VALUES('mlflow.parentRunId','c4c1382d8d7b48359e06c78e1e299d76','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "tags" VALUES('mibench.id','1d440ef4e3444668a77f0f9512c51f77','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/sweep/0-n_filters=2','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "tags" VALUES('mlflow.runName','csp_lda on simulated, features.n_filters=2, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.3, protocol.folds=3','a112a89d8f67475781980b75b8eae1d5');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "tags" VALUES('mlflow.note.content','    mibench run dataset.subjects=1-3 dataset.sessions=1 dataset.trials=12 dataset.n_chans=8 dataset.effect=0.3 protocol.folds=3 jobs=1 model=csp_lda model.features.n_filters=4','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "tags" VALUES('mibench.format_version','1','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "tags" VALUES('leaky','false','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "tags" VALUES('uses_unlabelled_test_signal','false','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "tags" VALUES('simulated','true','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "tags" VALUES('mibench.kind','run','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "tags" VALUES('mlflow.parentRunId','c4c1382d8d7b48359e06c78e1e299d76','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "tags" VALUES('mibench.id','95afdd72b8f94667a4430c945040109a','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/sweep/1-n_filters=4','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "tags" VALUES('mlflow.runName','csp_lda on simulated, features.n_filters=4, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.3, protocol.folds=3','c35c80af16f7448f89a040cf1baeab4c');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "tags" VALUES('mlflow.note.content','    mibench run dataset.subjects=1-3 dataset.sessions=1 dataset.trials=12 dataset.n_chans=8 dataset.effect=0.3 protocol.folds=3 jobs=1 model=csp_lda model.features.n_filters=6','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "tags" VALUES('mibench.format_version','1','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "tags" VALUES('leaky','false','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "tags" VALUES('uses_unlabelled_test_signal','false','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "tags" VALUES('simulated','true','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "tags" VALUES('mibench.kind','run','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "tags" VALUES('mlflow.parentRunId','c4c1382d8d7b48359e06c78e1e299d76','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "tags" VALUES('mibench.id','8381578dd50e4c3b8381a0131fade590','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "tags" VALUES('mibench.folder','/FIXTURES/sweep/2-n_filters=6','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "tags" VALUES('mlflow.runName','csp_lda on simulated, features.n_filters=6, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.3, protocol.folds=3','437cfebcfbf648b9884f170ed563873b');
INSERT INTO "tags" VALUES('mibench.kind','model','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "tags" VALUES('mlflow.source.name','mibench','8fbc95194c084a01be545a9e7cec4a65');
INSERT INTO "tags" VALUES('mlflow.runName','model: csp_lda on simulated, subjects=1-3, sessions=1, trials=12, n_chans=8, effect=0.3, protocol.folds=3','8fbc95194c084a01be545a9e7cec4a65');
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
CREATE INDEX index_inputs_destination_type_destination_id_source_type ON inputs (destination_type, destination_id, source_type);
CREATE INDEX index_inputs_input_uuid ON inputs (input_uuid);
CREATE INDEX index_params_run_uuid ON params (run_uuid);
CREATE INDEX index_trace_tags_request_id ON trace_tags (request_id);
CREATE INDEX index_trace_request_metadata_request_id ON trace_request_metadata (request_id);
CREATE INDEX index_tags_run_uuid ON tags (run_uuid);
CREATE INDEX index_datasets_experiment_id_dataset_source_type ON datasets (experiment_id, dataset_source_type);
CREATE INDEX index_datasets_dataset_uuid ON datasets (dataset_uuid);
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
CREATE INDEX index_evaluation_datasets_created_time ON evaluation_datasets (created_time);
CREATE INDEX index_evaluation_datasets_name ON evaluation_datasets (name);
CREATE INDEX idx_webhooks_status ON webhooks (status);
CREATE INDEX idx_webhooks_name ON webhooks (name);
CREATE TRIGGER prevent_secrets_aad_mutation
BEFORE UPDATE ON secrets
FOR EACH ROW
WHEN OLD.secret_id != NEW.secret_id OR OLD.secret_name != NEW.secret_name
BEGIN
    SELECT RAISE(ABORT, 'secret_id and secret_name are immutable (used as AAD in encryption)');
END;
CREATE INDEX index_model_definitions_provider ON model_definitions (provider);
CREATE INDEX index_model_definitions_secret_id ON model_definitions (secret_id);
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
CREATE INDEX index_assessments_trace_id_created_timestamp ON assessments (trace_id, created_timestamp);
CREATE INDEX index_assessments_assessment_type ON assessments (assessment_type);
CREATE INDEX index_assessments_last_updated_timestamp ON assessments (last_updated_timestamp);
CREATE INDEX index_spans_experiment_id_start_time ON spans (experiment_id, start_time_unix_nano);
CREATE INDEX index_spans_experiment_id_type_status ON spans (experiment_id, type, status);
CREATE INDEX index_spans_experiment_id_duration ON spans (experiment_id, duration_ns);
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
